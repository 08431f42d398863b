package org.rootvault.gcs.provider;

import java.net.URI;
import org.junit.jupiter.api.BeforeAll;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreOptions;
import org.rootvault.testkit.ObjectStoreContract;

class GcsContractTest extends ObjectStoreContract {
  private static URI server;

  @BeforeAll
  static void findServer() {
    server = FakeGcs.require(GcsContractTest.class);
  }

  @Override
  protected ObjectStore newStore() throws Exception {
    String bucket = "gs://" + FakeGcs.newBucket(server, false);
    StoreOptions options = StoreOptions.defaults().withEndpoint(server);
    // Another vault, whose prefix starts with this one's, must stay out of sight.
    try (ObjectStore neighbour =
        new GcsStoreProvider().open(bucket + "/my files/vault2", options)) {
      neighbour.put("config", new byte[1]);
    }
    return new GcsStoreProvider().open(bucket + "/my files/vault", options);
  }
}
