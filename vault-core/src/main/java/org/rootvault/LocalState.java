package org.rootvault;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;
import org.rootvault.crypto.KeyedHash;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/** The layout of the local state folder. Nothing outside a vault's own folder is secret. */
record LocalState(Path home) {
  static Path defaultHome() {
    String system = System.getProperty("os.name", "");
    Path user = variable("HOME").orElse(Path.of(System.getProperty("user.home")));
    Path data;
    if (system.startsWith("Windows")) {
      data = variable("LOCALAPPDATA").orElse(user.resolve("AppData/Local"));
    } else if (system.startsWith("Mac")) {
      data = user.resolve("Library/Application Support");
    } else {
      data = variable("XDG_DATA_HOME").orElse(user.resolve(".local/share"));
    }
    return data.resolve("root-vault");
  }

  private static Optional<Path> variable(String name) {
    return Optional.ofNullable(System.getenv(name)).map(Path::of).filter(Path::isAbsolute);
  }

  Path folder() {
    return home.resolve("state");
  }

  Path folderOf(Id vault) {
    return folder().resolve(vault.toString());
  }

  private Path hintOf(String location) {
    return folder().resolve("last-key-" + Id.of(KeyedHash.unkeyed(location.getBytes(UTF_8))));
  }

  /** The id of the key that last opened the store at a location. */
  OptionalLong lastKey(String location) {
    try (InputStream in = Files.newInputStream(hintOf(location))) {
      return OptionalLong.of(new Decoder(in.readNBytes(Long.BYTES), "a hint").i64());
    } catch (IOException none) {
      return OptionalLong.empty();
    }
  }

  void setLastKey(String location, long key) {
    try {
      if (!lastKey(location).equals(OptionalLong.of(key))) {
        Files.write(hintOf(location), new Encoder().i64(key).toBytes());
      }
    } catch (IOException e) {
      // Without the hint, opening takes one more round trip.
    }
  }
}
