package org.rootvault.store;

import org.rootvault.testkit.MemoryStore;
import org.rootvault.testkit.ObjectStoreContract;

class MemoryStoreTest extends ObjectStoreContract {
  @Override
  protected ObjectStore newStore() {
    return new MemoryStore();
  }
}
