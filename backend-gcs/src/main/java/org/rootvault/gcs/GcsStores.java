package org.rootvault.gcs;

import com.google.cloud.storage.Storage;
import org.rootvault.gcs.provider.Clients;
import org.rootvault.store.ObjectStore;

/**
 * Opens a store on a client that you have configured.
 *
 * <pre>{@code
 * Storage client = StorageOptions.http().setCredentials(credentials).build().getService();
 * ObjectStore store = GcsStores.using(client, "gs://bucket/prefix");
 * }</pre>
 */
public final class GcsStores {
  private GcsStores() {}

  /**
   * Returns the store at {@code location}. Closing it leaves the client open.
   *
   * <p>Credentials, timeouts and connections are the client's; Google's default transport keeps
   * only five idle connections and never notices a stalled upload. A store must not retry, so if
   * the client does, a copy of it is used that differs in that alone.
   *
   * @param location {@code gs://bucket} or {@code gs://bucket/prefix}
   * @throws IllegalArgumentException if the location is malformed or the client uses gRPC
   */
  public static ObjectStore using(Storage client, String location) {
    return Clients.borrow(client, location);
  }
}
