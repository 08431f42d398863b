import org.jspecify.annotations.NullMarked;

/** Root Vault's API and the SPI for stores. */
@NullMarked
module org.rootvault {
  requires static transitive org.jspecify;

  exports org.rootvault.store;

  uses org.rootvault.store.StoreProvider;
}
