package org.rootvault.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemAlreadyExistsException;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rootvault.Vault;
import org.rootvault.error.NoVaultException;
import org.rootvault.model.VaultPath;
import org.rootvault.model.VaultSettings;

/** Runs the examples on a real folder store, and holds the page to their text. */
class LibraryPageTest {
  private static final char[] PASSWORD = "correct horse".toCharArray();

  @TempDir static Path scratch;
  private static Path home;
  private static Path photos;
  private static URI uri;
  private static Vault vault;

  /** A recovery key opens without Argon2's delay. */
  private static char[] key;

  @BeforeAll
  static void putAndGet() throws IOException {
    home = scratch.resolve("home");
    photos = Files.createDirectory(scratch.resolve("photos"));
    Files.writeString(photos.resolve("cat.jpg"), "meow");
    Path store = scratch.resolve("my store!");
    uri = URI.create("vault:" + scratch.toUri() + "my%20store%21");
    Examples.putAndGet(store.toString(), home, PASSWORD, photos, scratch.resolve("copy"));
    vault = Vault.at(store.toString()).home(home).open(PASSWORD);
    key = vault.keys().addRecoveryKey().toCharArray();
  }

  @AfterAll
  static void close() throws IOException {
    vault.close();
  }

  private static String read(String path) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    vault.read(VaultPath.of(path), out);
    return out.toString(UTF_8);
  }

  private static List<String> matches(String regex, Path file) throws IOException {
    return Pattern.compile(regex, Pattern.DOTALL)
        .matcher(Files.readString(file).replace("\r", ""))
        .results()
        .map(match -> match.group(1).stripIndent())
        .toList();
  }

  @Test
  void thePageShowsExactlyTheCodeThatRuns() throws IOException {
    List<String> code = new ArrayList<>();
    for (String name : List.of("Examples", "MapStore", "MapStoreTest")) {
      Path source = Path.of("src/test/java/org/rootvault/examples", name + ".java");
      code.addAll(matches("// shown\n(.*?)\n *// end", source));
    }
    assertThat(matches("```java\n(.*?)\n```", Path.of("../docs/library.md")))
        .isNotEmpty()
        .containsExactlyElementsOf(code);
  }

  @Test
  void getReturnsWhatWasPut() {
    assertThat(scratch.resolve("copy")).hasContent("meow");
  }

  @Test
  void progressIsHeardAndCancels() throws IOException {
    AtomicBoolean cancelled = new AtomicBoolean();
    assertThatThrownBy(
            () -> Examples.progress(vault, photos, cancelled, line -> cancelled.set(true)))
        .isInstanceOf(CancellationException.class);
    assertThat(vault.find(VaultPath.of("more"))).isEmpty();
    List<String> heard = new ArrayList<>();
    Examples.progress(vault, photos, new AtomicBoolean(), heard::add);
    assertThat(heard).anyMatch(line -> line.startsWith("TRANSFERRING"));
    assertThat(read("more/cat.jpg")).isEqualTo("meow");
  }

  @Test
  void transactionIsAllOrNothing() throws IOException {
    assertThatThrownBy(() -> Examples.transaction(vault, InputStream.nullInputStream()))
        .isInstanceOf(NoSuchFileException.class);
    vault.put(InputStream.nullInputStream(), VaultPath.of("db/index-1"));
    Examples.transaction(vault, new ByteArrayInputStream("two".getBytes(UTF_8)));
    assertThat(vault.list(VaultPath.of("db"))).hasSize(1);
    assertThat(read("db/index-2")).isEqualTo("two");
  }

  @Test
  void fileSystemOpensByUri() throws IOException {
    assertThat(Examples.fileSystem(home, key, uri)).containsExactly("/notes", "/notes/today.txt");
    assertThat(read("notes/today.txt")).isEqualTo("durable once this returns");
  }

  @Test
  void uriNamesOneOpenFileSystem() throws IOException {
    Map<String, ?> env = Map.of("password", new String(key), "home", home.toString());
    try (FileSystem files = FileSystems.newFileSystem(uri, env)) {
      Path cat = files.getPath("/backup/photos/cat.jpg");
      assertThat(cat.toUri()).hasToString(uri + "!/backup/photos/cat.jpg");
      assertThat(Path.of(cat.toUri())).isEqualTo(cat);
      assertThat(FileSystems.getFileSystem(uri)).isSameAs(files);
      assertThatThrownBy(() -> FileSystems.newFileSystem(uri, env))
          .isInstanceOf(FileSystemAlreadyExistsException.class);
    }
    assertThatThrownBy(() -> FileSystems.getFileSystem(uri))
        .isInstanceOf(FileSystemNotFoundException.class);
  }

  @Test
  void settingsAreCheckedAndOnlyCreateCreates() throws IOException {
    URI fresh = URI.create("vault:" + scratch.toUri() + "fresh");
    Map<String, Object> env = new HashMap<>(Map.of("password", PASSWORD, "home", home));
    assertThatThrownBy(() -> FileSystems.newFileSystem(fresh, env))
        .isInstanceOf(NoVaultException.class);
    for (String setting : List.of("pasword", "create", "refreshEvery", "endpoint", "cacheSize")) {
      Map<String, Object> wrong = new HashMap<>(env);
      wrong.put(setting, "hunter 2");
      assertThatThrownBy(() -> FileSystems.newFileSystem(fresh, wrong))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining(setting)
          .hasMessageNotContaining("hunter");
    }
    assertThat(scratch.resolve("fresh")).doesNotExist();
    env.put("create", VaultSettings.defaults().withBlockSize(1024));
    try (FileSystem files = FileSystems.newFileSystem(fresh, env)) {
      assertThat(Files.getFileStore(files.getPath("/")).getBlockSize()).isEqualTo(1024);
    }
  }

  @Test
  void manyFilesArriveInOneRound() throws IOException {
    long before = vault.info().privacy().accesses();
    Examples.manyFiles(vault, List.of(photos.resolve("cat.jpg"), scratch.resolve("copy")));
    assertThat(vault.info().privacy().accesses() - before).isEqualTo(4);
    assertThat(read("inbox/today/cat.jpg") + read("inbox/today/copy")).isEqualTo("meowmeow");
  }

  @Test
  void blocksAreReadBack() throws IOException {
    byte[] page = "page".repeat(1024).getBytes(UTF_8);
    assertThat(Examples.blocks(scratch.resolve("blocks").toString(), home, PASSWORD, page))
        .containsExactly(page, new byte[4096]);
  }

  @Test
  void theOwnBackendHoldsAVault() throws IOException {
    try (Vault own =
        Vault.at(new MapStore()).home(home).create(PASSWORD, VaultSettings.defaults())) {
      own.put(photos, VaultPath.ROOT);
      own.get(VaultPath.of("cat.jpg"), scratch.resolve("own"));
    }
    assertThat(scratch.resolve("own")).hasContent("meow");
  }
}
