package org.rootvault.gcs.provider;

import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreOptions;
import org.rootvault.store.StoreProvider;

/**
 * Opens {@code gs://bucket/prefix} with Google's application default credentials.
 *
 * <p>The endpoint is that of the options, else {@code STORAGE_EMULATOR_HOST}, else Google's. No
 * credentials are looked for or sent when it comes from that variable or is plain {@code http}.
 */
public final class GcsStoreProvider implements StoreProvider {
  /** For {@link java.util.ServiceLoader}. It loads no class of Google's client. */
  public GcsStoreProvider() {}

  @Override
  public String scheme() {
    return "gs";
  }

  @Override
  public ObjectStore open(String location, StoreOptions options) throws StoreException {
    return Clients.open(Location.parse(location), Endpoint.of(options, System.getenv()), options);
  }
}
