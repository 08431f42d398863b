package org.rootvault;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.ReadOnlyFileSystemException;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.rootvault.model.VaultPath;
import org.rootvault.store.StoreException;

/** What a local disk cannot be the model for: commits, rounds, other devices, and closing. */
@Timeout(120)
class FileSystemTest extends FileSystemFixture {
  private static final FileTime OLD =
      FileTime.from(Instant.parse("1961-04-12T06:07:00.000000001Z"));

  private record Initial(String name, Object value) implements FileAttribute<Object> {}

  @Test
  void fileIsStoredByForceAndByCloseAndNotBefore() throws IOException {
    try (FileChannel channel = FileChannel.open(top.resolve("f"), CREATE_NEW, WRITE)) {
      channel.write(text("one"));
      assertThat(stored("f")).isNull();
      assertThat(top.resolve("f")).doesNotExist();
      channel.force(false);
      channel.write(text(" two"));
      assertThat(stored("f")).isEqualTo("one");
    }
    assertThat(stored("f")).isEqualTo("one two");
    try (FileChannel channel = FileChannel.open(top.resolve("f"), APPEND, SYNC)) {
      channel.write(text(" three"));
      assertThat(stored("f")).isEqualTo("one two three");
    }
    assertThat(vault.history(VaultPath.of("f"))).hasSize(3);
  }

  @Test
  void eachChangeIsOneRoundAndLookingIsNone() throws IOException {
    Path file = top.resolve("f");
    FileAttribute<?> mode =
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("r--r-----"));
    FileAttribute<?> time = new Initial("lastModifiedTime", OLD);
    Files.writeString(file, "content");
    assertThat(accesses(() -> Files.setLastModifiedTime(file, OLD))).isEqualTo(4);
    assertThat(accesses(() -> Files.createFile(top.resolve("g"), mode, time))).isEqualTo(4);
    assertThat(Files.getLastModifiedTime(top.resolve("g"))).isEqualTo(OLD);
    assertThat(accesses(() -> Files.copy(file, top.resolve("h"), COPY_ATTRIBUTES))).isEqualTo(4);
    assertThat(vault.find(VaultPath.of("g")).orElseThrow().mode()).isEqualTo(0440);
    assertThat(Files.getLastModifiedTime(top.resolve("h"))).isEqualTo(OLD);
    Act idle =
        () -> {
          Files.setLastModifiedTime(file, OLD);
          Files.setAttribute(file, "lastAccessTime", FileTime.fromMillis(1));
          Files.createDirectories(top);
          Files.newByteChannel(file, READ, WRITE).close();
          try (Stream<Path> paths = Files.walk(top)) {
            assertThat(paths).hasSize(4);
          }
        };
    assertThat(accesses(idle)).isZero();
  }

  @Test
  void lookupsMakeNoRequestUntilARefreshIsDue() throws IOException {
    Files.writeString(Files.createDirectory(top.resolve("d")).resolve("f"), "old");
    SpyStore seen = new SpyStore(rig.store);
    try (Vault lazy =
            rig.device("lazy", seen).refreshEvery(Duration.ofHours(1)).open(Rig.PASSWORD);
        FileSystem view = VaultFileSystems.of(lazy)) {
      List<SpyStore.Call> calls = seen.record();
      try (Stream<Path> paths = Files.walk(view.getPath("/"))) {
        assertThat(paths.filter(Files::isRegularFile)).hasSize(1);
      }
      assertThat(calls).isEmpty();
      Files.writeString(top.resolve("d/f"), "newer");
      assertThat(Files.size(view.getPath("d/f"))).isEqualTo(3);
      Files.writeString(view.getPath("d/f"), " still", APPEND);
      assertThat(stored("d/f")).isEqualTo("newer still");
    }
  }

  @Test
  void smallReadAndSmallWritePollTheLogAlike() throws IOException {
    Files.writeString(top.resolve("f"), "content");
    List<SpyStore.Call> read = spy.record();
    Files.readString(top.resolve("f"));
    List<SpyStore.Call> write = spy.record();
    Files.writeString(top.resolve("g"), "another");
    Function<List<SpyStore.Call>, List<String>> shape =
        calls ->
            calls.stream()
                .filter(call -> call.key().startsWith("log/") && !call.verb().equals("delete"))
                .map(call -> call.verb() + call.size())
                .toList();
    assertThat(shape.apply(write)).isNotEmpty().isEqualTo(shape.apply(read));
  }

  @Test
  void sequentialReadsFetchGrowingBatchesAndASeekFetchesLittle() throws IOException {
    byte[] content = rig.bytes(124 * Rig.BLOCK);
    Path file = Files.write(top.resolve("f"), content);
    List<Long> batches = new ArrayList<>();
    ByteBuffer all = ByteBuffer.allocate(content.length);
    try (FileChannel channel = FileChannel.open(file)) {
      while (all.position() < content.length) {
        batches.add(accesses(() -> channel.read(all.limit(all.position() + Rig.BLOCK))));
      }
      assertThat(accesses(() -> channel.read(ByteBuffer.allocate(9), 0))).isEqualTo(4);
    }
    assertThat(all.array()).isEqualTo(content);
    assertThat(batches).filteredOn(count -> count > 0).containsExactly(4L, 8L, 16L, 32L, 64L);
  }

  @Test
  void openFileKeepsItsVersion() throws IOException {
    byte[] content = rig.bytes(20 * Rig.BLOCK);
    Path file = Files.write(top.resolve("f"), content);
    try (InputStream in = Files.newInputStream(file)) {
      assertThat(in.read()).isEqualTo(content[0] & 0xff);
      Files.write(file, rig.bytes(content.length));
      Files.delete(file);
      assertThat(in.readAllBytes()).isEqualTo(Arrays.copyOfRange(content, 1, content.length));
    }
  }

  @Test
  void withoutVersionsAnOpenFileFailsRatherThanMixes() throws IOException {
    try (FileSystem bare = VaultFileSystems.of(vault, Map.of("versions", false))) {
      Path file = Files.write(bare.getPath("f"), rig.bytes(20 * Rig.BLOCK));
      try (InputStream in = Files.newInputStream(file)) {
        Files.write(file, rig.bytes(20 * Rig.BLOCK));
        assertThatThrownBy(in::readAllBytes).isInstanceOf(IOException.class);
      }
      assertThat(vault.history(VaultPath.of("f"))).hasSize(1);
    }
  }

  @Test
  void openWritersFollowMovesAndDeletes() throws IOException {
    Path folder = Files.createDirectory(top.resolve("d"));
    try (FileChannel renamed = FileChannel.open(top.resolve("tmp"), CREATE, WRITE);
        FileChannel inside = FileChannel.open(folder.resolve("f"), CREATE, WRITE);
        FileChannel deleted = FileChannel.open(top.resolve("gone"), CREATE, WRITE)) {
      assertThatThrownBy(() -> Files.delete(folder)).isInstanceOf(DirectoryNotEmptyException.class);
      assertThatThrownBy(() -> Files.createFile(top.resolve("tmp")))
          .isInstanceOf(FileAlreadyExistsException.class);
      renamed.write(text("before"));
      Files.move(top.resolve("tmp"), top.resolve("final"), ATOMIC_MOVE);
      Files.move(folder, top.resolve("e"));
      Files.delete(top.resolve("gone"));
      for (FileChannel channel : List.of(renamed, inside, deleted)) {
        channel.write(text("after"));
      }
    }
    assertThat(Rig.files(vault)).containsExactly("/e/f", "/final");
    assertThat(stored("final")).isEqualTo("beforeafter");
    assertThat(stored("e/f")).isEqualTo("after");
  }

  @Test
  void appendersLoseNothingOfEachOther() throws IOException {
    Path log = Files.writeString(top.resolve("log"), "0");
    try (OutputStream one = Files.newOutputStream(log, APPEND)) {
      one.write('1');
      Files.writeString(log, "2", APPEND);
      one.write('3');
    }
    assertThat(stored("log")).isEqualTo("0123");
  }

  @Test
  void createNewHasOneWinnerAcrossDevicesAndAPlainWriteOutlivesItsFolder() throws IOException {
    Path folder = Files.createDirectory(top.resolve("d"));
    OutputStream late = Files.newOutputStream(top.resolve("lock"), CREATE_NEW);
    try (Vault other = rig.open("other");
        OutputStream orphan = Files.newOutputStream(folder.resolve("f"))) {
      Rig.put(other, "lock", text("theirs").array());
      other.remove(VaultPath.of("d"));
      orphan.write('x');
    }
    assertThatThrownBy(late::close).isInstanceOf(FileAlreadyExistsException.class);
    assertThat(stored("lock")).isEqualTo("theirs");
    assertThat(stored("d/f")).isEqualTo("x");
  }

  @Test
  void failedOrInterruptedWriteLeavesTheOldFile() throws IOException {
    Path file = Files.writeString(top.resolve("f"), "old");
    FileChannel huge = FileChannel.open(file, WRITE, TRUNCATE_EXISTING);
    assertThatThrownBy(() -> huge.write(text("x"), Long.MAX_VALUE - 1))
        .hasMessageContaining("room");
    assertThatThrownBy(huge::close).hasMessageContaining("not stored");

    FileChannel cut = FileChannel.open(file, WRITE, TRUNCATE_EXISTING);
    cut.write(text("half"));
    Thread.currentThread().interrupt();
    Throwable thrown = catchThrowable(() -> cut.write(text("rest")));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(thrown).isInstanceOf(ClosedByInterruptException.class);
    assertThat(cut.isOpen()).isFalse();

    spy.refusingWrites(StoreException.Kind.FAILED);
    assertThatThrownBy(() -> Files.writeString(file, "new")).isInstanceOf(StoreException.class);
    assertThat(stored("f")).isEqualTo("old");
  }

  @Test
  void transactionSharesRoundsAndIsSeenOnlyFromInside() throws IOException {
    List<Path> escaped = new ArrayList<>();
    VaultFileSystems.Work work =
        inside -> {
          IntStream.range(0, 20).parallel().forEach(i -> writeDeep(inside, i));
          Files.move(inside.resolve("a/b/3"), inside.resolve("three"));
          Files.writeString(inside.resolve("three"), "!", APPEND);
          assertThat(Files.readString(inside.resolve("three"))).isEqualTo("3!");
          assertThatThrownBy(() -> Files.delete(inside.resolve("a")))
              .isInstanceOf(DirectoryNotEmptyException.class);
          assertThat(top).isEmptyDirectory();
          escaped.add(inside);
        };
    // One by one, the 24 changes would take at least 96.
    assertThat(accesses(() -> VaultFileSystems.atomically(top, work))).isBetween(4L, 24L);
    assertThat(Rig.files(vault)).hasSize(20);
    assertThat(stored("three")).isEqualTo("3!");
    assertThatThrownBy(() -> Files.size(escaped.get(0)))
        .isInstanceOf(ClosedFileSystemException.class);
  }

  private static void writeDeep(Path top, int number) {
    try {
      Files.writeString(
          Files.createDirectories(top.resolve("a/b")).resolve("" + number), "" + number);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void transactionThatFailsChangesNothing() throws IOException {
    Path kept = Files.writeString(top.resolve("kept"), "kept");
    Map<String, VaultFileSystems.Work> endings =
        Map.of(
            "missing", inside -> Files.delete(inside.resolve("missing")),
            "still open", inside -> Files.newOutputStream(inside.resolve("open")).write(1),
            "nested", inside -> VaultFileSystems.atomically(inside, again -> {}),
            "copy it instead", inside -> Files.move(kept, inside.resolve("moved")));
    endings.forEach(
        (words, ending) ->
            assertThatThrownBy(
                    () ->
                        VaultFileSystems.atomically(
                            top,
                            inside -> {
                              Files.writeString(inside.resolve("new"), "new");
                              Files.delete(inside.resolve("kept"));
                              ending.run(inside);
                            }))
                .hasMessageContaining(words));
    assertThat(Rig.files(vault)).containsExactly("/kept");

    VaultFileSystems.Work conflict =
        inside -> {
          Files.delete(inside.resolve("kept"));
          Files.createFile(inside.resolve("both"));
          Files.writeString(top.resolve("both"), "first");
        };
    assertThatThrownBy(() -> VaultFileSystems.atomically(top, conflict))
        .isInstanceOf(FileAlreadyExistsException.class);
    assertThat(Rig.files(vault)).containsExactly("/both", "/kept");
  }

  @Test
  void threadsThatRaceForOneNameAllSucceed() throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(6);
    List<Callable<Path>> tasks = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      String own = "thread " + i;
      tasks.add(
          () -> {
            Path folder = Files.createDirectories(top.resolve("x/y"));
            Path draft = Files.writeString(folder.resolve(own), own);
            return Files.move(draft, folder.resolve("last"), ATOMIC_MOVE);
          });
    }
    for (Future<Path> done : pool.invokeAll(tasks)) {
      assertThat(done.get()).hasFileName("last");
    }
    pool.shutdown();
    assertThat(Rig.files(vault)).containsExactly("/x/y/last");
    assertThat(stored("x/y/last")).matches("thread [0-5]");
    assertThat(vault.history(VaultPath.of("x/y/last"))).hasSize(6);
  }

  @Test
  void namesThatAreNotTextSurviveListingTextAndUris() throws IOException {
    byte[] name = {
      'a', (byte) 0xff, (byte) 0xc3, ' ', '!', '%', '#', '?', '\n', (byte) 0xc3, (byte) 0xa9
    };
    vault.put(new ByteArrayInputStream(name), VaultPath.ROOT.child(name));
    Path listed;
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(top, "a*é")) {
      listed = entries.iterator().next();
    }
    assertThat(Files.readAllBytes(listed)).isEqualTo(name);
    assertThat(files.getPath(listed.toString())).isEqualTo(listed);
    assertThat(Path.of(URI.create(listed.toUri().toString()))).isEqualTo(listed);
    assertThatThrownBy(() -> files.getPath("a\0b")).isInstanceOf(InvalidPathException.class);
    assertThatThrownBy(() -> files.getPath("" + (char) 0xd800))
        .isInstanceOf(InvalidPathException.class);
    assertThatThrownBy(() -> Files.createFile(top.resolve("n".repeat(1025))))
        .isInstanceOf(FileSystemException.class)
        .hasMessageContaining("1024");
  }

  @Test
  void linksStayInTheVaultAndLoopsAreReported() throws IOException {
    Path folder = Files.createDirectory(top.resolve("d"));
    Path up = Files.createSymbolicLink(folder.resolve("up"), files.getPath("../../.."));
    Path loop = Files.createSymbolicLink(top.resolve("loop"), files.getPath("/d/up/loop"));
    assertThat(up.toRealPath()).isEqualTo(top);
    assertThat(files.getPath("d/../d/./up").toRealPath(NOFOLLOW_LINKS)).isEqualTo(up);
    assertThat(up.resolve("..").toRealPath(NOFOLLOW_LINKS)).isEqualTo(up.resolve(".."));
    assertThatThrownBy(() -> Files.size(loop)).hasMessageContaining("Too many levels");
    assertThatThrownBy(
            () -> {
              try (Stream<Path> paths = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
                paths.forEach(path -> {});
              }
            })
        .hasCauseInstanceOf(FileSystemLoopException.class);
  }

  @Test
  void attributesByNameAreTheJdksAndOurOwn() throws IOException {
    Path file = Files.writeString(top.resolve("f"), "four");
    Files.setAttribute(file, "vault:mode", 04750);
    Files.setOwner(file, Files.getOwner(top));
    assertThat(Files.readAttributes(file, "posix:size,permissions"))
        .isEqualTo(Map.of("size", 4L, "permissions", PosixFilePermissions.fromString("rwxr-x---")));
    for (String view : List.of("*", "posix:*", "owner:*")) {
      assertThat(Files.readAttributes(file, view).keySet())
          .isEqualTo(Files.readAttributes(rig.disk, view).keySet());
    }
    Files.writeString(file, "rewritten");
    assertThat(Files.getAttribute(file, "vault:mode")).isEqualTo(04750);
    assertThat(file).isExecutable();
    assertThatThrownBy(() -> Files.getAttribute(file, "owner"))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> Files.setAttribute(file, "size", 1L))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> Files.getAttribute(file, "dos:hidden"))
        .isInstanceOf(UnsupportedOperationException.class);
    FileStore store = Files.getFileStore(file);
    assertThat(store.getTotalSpace() - store.getUsableSpace()).isEqualTo(9);
    assertThat(store.getBlockSize()).isEqualTo(Rig.BLOCK);
    Files.setLastModifiedTime(file, FileTime.from(Instant.MIN));
    assertThat(stored("f")).isEqualTo("rewritten");
  }

  @Test
  void copiesAndMovesBetweenVaults() throws IOException {
    Path file = Files.setLastModifiedTime(Files.writeString(top.resolve("f"), "content"), OLD);
    try (Vault second = new Rig(8).create(Rig.SMALL);
        FileSystem far = VaultFileSystems.of(second);
        FileSystem twin = VaultFileSystems.of(vault)) {
      assertThatThrownBy(() -> Files.move(file, twin.getPath("f"), REPLACE_EXISTING))
          .hasMessageContaining("onto itself");
      assertThatThrownBy(() -> Files.move(file, far.getPath("f"), ATOMIC_MOVE))
          .isInstanceOf(AtomicMoveNotSupportedException.class);
      Path moved = Files.move(file, far.getPath("f"));
      assertThat(Files.readString(moved)).isEqualTo("content");
      assertThat(Files.getLastModifiedTime(moved)).isEqualTo(OLD);
      assertThat(file).doesNotExist();
    }
  }

  @Test
  void temporaryFileIsNeverStored() throws IOException {
    Path old = Files.writeString(top.resolve("old"), "old");
    try (FileChannel from = FileChannel.open(old, DELETE_ON_CLOSE);
        FileChannel to = FileChannel.open(top.resolve("t"), CREATE, READ, WRITE, DELETE_ON_CLOSE)) {
      assertThat(from.transferTo(1, 99, to)).isEqualTo(2);
      assertThat(to.transferFrom(from, 2, 2)).isEqualTo(2);
      assertThat(Channels.newInputStream(to.position(0))).hasContent("ldol");
    }
    assertThat(top).isEmptyDirectory();
    assertThatThrownBy(() -> vault.history(VaultPath.of("t")))
        .isInstanceOf(NoSuchFileException.class);
  }

  @Test
  @SuppressWarnings("StreamResourceLeak") // The file system closes it.
  void closingEndsEverything() throws IOException {
    FileChannel channel = FileChannel.open(top.resolve("f"), CREATE, WRITE);
    channel.write(text("written"));
    channel.force(false);
    Files.createFile(top.resolve("g"));
    DirectoryStream<Path> listing = Files.newDirectoryStream(top);
    Iterator<Path> entries = listing.iterator();
    assertThatThrownBy(listing::iterator).isInstanceOf(IllegalStateException.class);
    URI uri = top.toUri();
    files.close();
    assertThat(stored("f")).isEqualTo("written");
    assertThat(entries.hasNext()).isFalse();
    assertThatThrownBy(channel::size).isInstanceOf(ClosedChannelException.class);
    assertThatThrownBy(() -> Files.size(top)).isInstanceOf(ClosedFileSystemException.class);
    assertThatThrownBy(() -> Path.of(uri)).isInstanceOf(FileSystemNotFoundException.class);
    assertThat(Rig.files(vault)).containsExactly("/f", "/g");
  }

  @Test
  void readOnlyRefusesEveryChange() throws IOException {
    Files.writeString(top.resolve("f"), "content");
    try (FileSystem view = VaultFileSystems.of(vault, Map.of("readOnly", "true"))) {
      Path file = view.getPath("f");
      Path free = view.getPath("g");
      for (Act change :
          List.<Act>of(
              () -> Files.writeString(file, "x"),
              () -> Files.delete(file),
              () -> Files.move(file, free),
              () -> Files.move(file, top.resolve("g")),
              () -> Files.copy(file, free),
              () -> Files.createDirectory(free),
              () -> Files.createSymbolicLink(free, file),
              () -> Files.setLastModifiedTime(file, OLD),
              () -> Files.newByteChannel(file, DELETE_ON_CLOSE).close(),
              () -> VaultFileSystems.atomically(file, inside -> {}))) {
        assertThatThrownBy(change::run).isInstanceOf(ReadOnlyFileSystemException.class);
      }
      assertThat(Files.isWritable(file)).isFalse();
      assertThat(Files.readString(file)).isEqualTo("content");
    }
  }
}
