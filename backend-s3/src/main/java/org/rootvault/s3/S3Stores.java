package org.rootvault.s3;

import org.rootvault.s3.provider.Clients;
import org.rootvault.store.ObjectStore;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * Opens a store on a client that you have configured.
 *
 * <pre>{@code
 * S3Client client = S3Client.builder().credentialsProvider(credentials).build();
 * ObjectStore store = S3Stores.using(client, "s3://bucket/prefix");
 * }</pre>
 */
public final class S3Stores {
  private S3Stores() {}

  /**
   * Returns the store at {@code location}. Closing it leaves the client open.
   *
   * <p>The client's retries are switched off for the store's requests; its pool, checksums and
   * timeouts apply as they are. Give it as many connections as the vault uses, and an API call
   * attempt timeout, since the SDK's socket timeout does not end a stalled upload.
   *
   * @param location {@code s3://bucket} or {@code s3://bucket/prefix}
   * @throws IllegalArgumentException if the location is malformed
   */
  public static ObjectStore using(S3Client client, String location) {
    return Clients.borrow(client, location);
  }
}
