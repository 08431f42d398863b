import org.jspecify.annotations.NullMarked;

/** Root Vault's API and the SPI for stores. */
@NullMarked
@SuppressWarnings("requires-automatic")
module org.rootvault {
  requires static transitive org.jspecify;
  requires com.github.benmanes.caffeine;
  requires com.github.luben.zstd_jni;
  requires com.h2database.mvstore;
  requires org.bouncycastle.provider;

  exports org.rootvault;
  exports org.rootvault.error;
  exports org.rootvault.model;
  exports org.rootvault.store;

  uses org.rootvault.store.StoreProvider;

  provides java.nio.file.spi.FileSystemProvider with
      org.rootvault.nio.VaultProvider;
}
