package example;

import java.io.IOException;
import java.nio.file.Path;
import org.rootvault.Vault;
import org.rootvault.VaultBuilder;
import org.rootvault.model.VaultPath;
import org.rootvault.model.VaultSettings;

/** Stores a file in a new vault, and prints it from there. Arguments: FOLDER FILE. */
public final class Consumer {
  private Consumer() {}

  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    char[] password = "a password".toCharArray();
    VaultPath path = VaultPath.of("file");
    VaultBuilder builder = Vault.at(folder.resolve("store").toString());
    try (Vault vault =
        builder.home(folder.resolve("first")).create(password, VaultSettings.defaults())) {
      vault.put(Path.of(args[1]), path);
    }
    try (Vault vault = builder.home(folder.resolve("second")).open(password)) {
      vault.read(path, System.out);
    }
  }
}
