package org.rootvault.s3.provider;

import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreOptions;
import org.rootvault.store.StoreProvider;

/**
 * Opens {@code s3://bucket/prefix}, in S3 or a compatible service. Credentials, region and endpoint
 * come from the options and from the AWS SDK's usual settings.
 */
public final class S3StoreProvider implements StoreProvider {
  /** For {@link java.util.ServiceLoader}. It loads no class of the SDK. */
  public S3StoreProvider() {}

  @Override
  public String scheme() {
    return "s3";
  }

  @Override
  public ObjectStore open(String location, StoreOptions options) throws StoreException {
    return Clients.open(Location.parse(location), options);
  }
}
