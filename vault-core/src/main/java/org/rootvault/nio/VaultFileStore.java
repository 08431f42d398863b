package org.rootvault.nio;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileStoreAttributeView;
import org.jspecify.annotations.Nullable;
import org.rootvault.model.VaultInfo;

/** A vault's one volume. A store sets no limit, so all that files do not fill counts as free. */
final class VaultFileStore extends FileStore {
  private final VaultFileSystem system;
  private final VaultInfo info;

  VaultFileStore(VaultFileSystem system, VaultInfo info) {
    this.system = system;
    this.info = info;
  }

  /** The vault's id. */
  @Override
  public String name() {
    return info.id();
  }

  @Override
  public String type() {
    return VaultUri.SCHEME;
  }

  @Override
  public boolean isReadOnly() {
    return system.isReadOnly();
  }

  @Override
  public long getTotalSpace() {
    return Long.MAX_VALUE;
  }

  @Override
  public long getUnallocatedSpace() throws IOException {
    return getTotalSpace() - system.scope().vault().info().contents().bytes();
  }

  @Override
  public long getUsableSpace() throws IOException {
    return getUnallocatedSpace();
  }

  @Override
  public long getBlockSize() {
    return info.tree().blockSize();
  }

  @Override
  public boolean supportsFileAttributeView(Class<? extends FileAttributeView> type) {
    return EntryView.TYPES.containsKey(type);
  }

  @Override
  public boolean supportsFileAttributeView(String name) {
    return EntryView.NAMES.contains(name);
  }

  @Override
  public <V extends FileStoreAttributeView> @Nullable V getFileStoreAttributeView(Class<V> type) {
    requireNonNull(type);
    return null;
  }

  @Override
  public Object getAttribute(String attribute) throws IOException {
    return switch (attribute) {
      case "totalSpace" -> getTotalSpace();
      case "usableSpace" -> getUsableSpace();
      case "unallocatedSpace" -> getUnallocatedSpace();
      default -> throw new UnsupportedOperationException("'" + attribute + "' is no attribute");
    };
  }

  @Override
  public String toString() {
    return type() + " " + name();
  }
}
