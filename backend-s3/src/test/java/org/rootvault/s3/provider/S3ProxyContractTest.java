package org.rootvault.s3.provider;

import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.testkit.ObjectStoreContract;

class S3ProxyContractTest extends ObjectStoreContract {
  @Override
  protected ObjectStore newStore() throws StoreException {
    return S3Fixtures.open(
        "s3://" + S3Fixtures.newBucket() + "/my/vault",
        S3Fixtures.options(S3Fixtures.server().endpoint()));
  }
}
