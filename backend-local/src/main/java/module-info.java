import org.jspecify.annotations.NullMarked;

/** Keeps a vault in a folder. It exports nothing: a path or a {@code file:} URL selects it. */
@NullMarked
module org.rootvault.local {
  requires org.rootvault;
  requires static org.jspecify;

  provides org.rootvault.store.StoreProvider with
      org.rootvault.local.FolderStoreProvider;
}
