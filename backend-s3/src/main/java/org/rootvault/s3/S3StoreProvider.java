package org.rootvault.s3;

import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreOptions;
import org.rootvault.store.StoreProvider;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * Opens {@code s3://bucket/prefix} as a store, in S3 or a compatible service.
 *
 * <p>With this jar on the path, such a location just works: credentials, region and endpoint come
 * from the options and from the AWS SDK's usual settings. To use a client of your own instead:
 *
 * <pre>{@code
 * ObjectStore store = S3StoreProvider.withClient(client, "s3://bucket/prefix");
 * }</pre>
 */
public final class S3StoreProvider implements StoreProvider {
  /** Creates the provider. It loads nothing of the SDK until a store is opened. */
  public S3StoreProvider() {}

  /**
   * Opens a store on the caller's client. Closing the store leaves the client open.
   *
   * <p>The client's retries are switched off for the store's requests; its pool, checksums and
   * timeouts apply as they are. Give it as many connections as the vault uses, and an API call
   * attempt timeout, since the SDK's socket timeout does not end a stalled upload.
   *
   * @throws IllegalArgumentException if the location is malformed
   */
  public static ObjectStore withClient(S3Client client, String location) {
    return S3Store.borrowing(client, S3Location.parse(location));
  }

  @Override
  public String scheme() {
    return "s3";
  }

  @Override
  public ObjectStore open(String location, StoreOptions options) throws StoreException {
    S3Location parsed = S3Location.parse(location);
    return S3Store.owning(S3Connection.open(options), parsed);
  }
}
