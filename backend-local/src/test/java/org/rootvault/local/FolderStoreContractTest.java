package org.rootvault.local;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreOptions;
import org.rootvault.testkit.ObjectStoreContract;

class FolderStoreContractTest extends ObjectStoreContract {
  @TempDir Path folder;

  @Override
  protected ObjectStore newStore() throws StoreException {
    return new FolderStoreProvider()
        .open(folder.resolve("new/store").toString(), StoreOptions.defaults());
  }
}
