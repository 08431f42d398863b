package org.rootvault;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.rootvault.crypto.KeyedHash;
import org.rootvault.home.Folders;
import org.rootvault.home.Home;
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

  private Path visitOf(String location) {
    return folder().resolve("store-" + Id.of(KeyedHash.unkeyed(location.getBytes(UTF_8))));
  }

  Visit lastVisit(String location) {
    try (InputStream in = Files.newInputStream(visitOf(location))) {
      return Visit.parse(in.readNBytes(Visit.MAX_BYTES));
    } catch (IOException missingOrDamaged) {
      return Visit.NONE;
    }
  }

  void remember(String location, Visit visit) throws IOException {
    if (!lastVisit(location).equals(visit)) {
      Folders.createPrivate(folder());
      Home.write(visitOf(location), visit.toBytes());
    }
  }
}
