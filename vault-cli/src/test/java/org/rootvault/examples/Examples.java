package org.rootvault.examples;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.rootvault.BlockStore;
import org.rootvault.Transaction;
import org.rootvault.Vault;
import org.rootvault.VaultFileSystems;
import org.rootvault.model.Outcome;
import org.rootvault.model.PositionMap;
import org.rootvault.model.Progress;
import org.rootvault.model.VaultPath;
import org.rootvault.model.VaultSettings;

/**
 * What docs/library.md shows. {@link LibraryPageTest} runs these, and compares them with the page.
 */
final class Examples {
  private Examples() {}

  static void putAndGet(String store, Path home, char[] password, Path photos, Path copy)
      throws IOException {
    // shown
    try (Vault vault = Vault.at(store).home(home).create(password, VaultSettings.defaults())) {
      Outcome outcome = vault.put(photos, VaultPath.of("backup/photos"));
      outcome.skipped().forEach(file -> System.err.println(file.path() + ": " + file.reason()));
    }
    try (Vault vault = Vault.at(store).home(home).open(password)) {
      vault.get(VaultPath.of("backup/photos/cat.jpg"), copy);
    }
    // end
  }

  static void progress(Vault vault, Path photos, AtomicBoolean cancelled, Consumer<String> status)
      throws IOException {
    // shown
    Progress listener =
        new Progress() {
          @Override
          public void advanced(Stage stage, long done, long total) {
            if (cancelled.get()) {
              throw new CancellationException();
            }
            status.accept(stage + ": " + done + " bytes");
          }
        };
    vault.reportingTo(listener).put(photos, VaultPath.of("more"));
    // end
  }

  static void transaction(Vault vault, InputStream index) throws IOException {
    // shown
    try (Transaction edits = vault.begin()) {
      edits.requireAbsent(VaultPath.of("db/index-2"));
      edits.put(index, VaultPath.of("db/index-2"), 0644, Instant.now());
      edits.remove(VaultPath.of("db/index-1"));
      edits.commit();
    }
    // end
  }

  static List<String> fileSystem(Path home, char[] password, URI uri) throws IOException {
    // shown
    Map<String, ?> env =
        Map.of("password", password, "home", home, "refreshEvery", Duration.ofSeconds(30));
    try (FileSystem files = FileSystems.newFileSystem(uri, env)) {
      Path notes = Files.createDirectories(files.getPath("/notes"));
      Files.writeString(notes.resolve("today.txt"), "durable once this returns");
      try (Stream<Path> paths = Files.walk(notes)) {
        return paths.map(Path::toString).toList();
      }
    }
    // end
  }

  static void manyFiles(Vault vault, List<Path> sources) throws IOException {
    // shown
    try (FileSystem files = VaultFileSystems.of(vault)) {
      VaultFileSystems.atomically(
          files.getPath("/inbox/today"),
          folder -> {
            Files.createDirectories(folder);
            for (Path source : sources) {
              Files.copy(source, folder.resolve(source.getFileName().toString()), COPY_ATTRIBUTES);
            }
          });
    }
    // end
  }

  static List<byte[]> blocks(String store, Path home, char[] password, byte[] page)
      throws IOException {
    // shown
    VaultSettings settings = VaultSettings.defaults().withBlockSize(4096);
    try (BlockStore blocks =
        Vault.at(store)
            .home(home)
            .createBlocks(password::clone, settings, 1000, PositionMap.CLIENT)) {
      blocks.write(7, page);
      return blocks.readAll(7, 999);
    }
    // end
  }
}
