package org.rootvault;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystem;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.rootvault.model.VaultPath;
import org.rootvault.model.VaultSettings;

/** Gives each test an empty vault in memory, a file system on it, and a view of its requests. */
abstract class FileSystemFixture {
  final Rig rig = new Rig(7).untuned();
  final SpyStore spy = new SpyStore(rig.store);
  Vault vault;
  FileSystem files;
  Path top;

  VaultSettings settings() {
    return Rig.SMALL;
  }

  @BeforeEach
  void openFileSystem() throws IOException {
    vault = rig.device("first", spy).create(Rig.PASSWORD, settings());
    files = VaultFileSystems.of(vault);
    top = files.getPath("/");
  }

  @AfterEach
  void closeFileSystem() throws IOException {
    files.close();
    vault.close();
  }

  interface Act {
    void run() throws IOException;
  }

  /** The accesses that something makes, padding included. The smallest round has 4. */
  long accesses(Act act) throws IOException {
    long before = vault.info().privacy().accesses();
    act.run();
    return vault.info().privacy().accesses() - before;
  }

  /** What a device with nothing but the store and the password finds in a file. */
  String stored(String path) throws IOException {
    try (Vault other = rig.open("other")) {
      return other.find(VaultPath.of(path)).isEmpty()
          ? null
          : new String(Rig.read(other, path), UTF_8);
    }
  }

  static ByteBuffer text(String text) {
    return ByteBuffer.wrap(text.getBytes(UTF_8));
  }
}
