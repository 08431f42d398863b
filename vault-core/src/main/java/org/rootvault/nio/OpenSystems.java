package org.rootvault.nio;

import java.nio.file.FileSystemAlreadyExistsException;
import java.nio.file.FileSystemNotFoundException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The open file systems, by the key in their URIs. It is static because the JDK may make several
 * providers, and a URI must mean the same to each.
 */
final class OpenSystems {
  private static final Map<String, VaultFileSystem> BY_KEY = new ConcurrentHashMap<>();
  private static final AtomicLong VIEWS = new AtomicLong();

  private OpenSystems() {}

  /** A key for a file system that was not opened by URI. */
  static String newKey() {
    return "view-" + VIEWS.incrementAndGet();
  }

  /** Spares a caller the work of opening a vault that {@link #add} would refuse. */
  static void requireAbsent(String key) {
    if (BY_KEY.containsKey(key)) {
      throw new FileSystemAlreadyExistsException(key);
    }
  }

  static void add(VaultFileSystem system) {
    if (BY_KEY.putIfAbsent(system.key(), system) != null) {
      throw new FileSystemAlreadyExistsException(system.key());
    }
  }

  static VaultFileSystem find(VaultUri uri) {
    VaultFileSystem system = BY_KEY.get(uri.key());
    if (system == null) {
      throw new FileSystemNotFoundException(
          uri.key() + " is not open; open it with FileSystems.newFileSystem");
    }
    return system;
  }

  static void remove(VaultFileSystem system) {
    BY_KEY.remove(system.key(), system);
  }
}
