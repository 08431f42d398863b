package org.rootvault.examples;

import org.rootvault.store.ObjectStore;
import org.rootvault.testkit.ObjectStoreContract;

// shown
class MapStoreTest extends ObjectStoreContract {
  @Override
  protected ObjectStore newStore() {
    return new MapStore();
  }
}
// end
