package org.rootvault;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.rootvault.model.Progress;
import org.rootvault.model.VaultPath;

/** The ways in which a file system might lose a write, or store half of one, and say nothing. */
@Timeout(120)
class FileSystemLossTest extends FileSystemFixture {
  /** Gives one byte, and does something when it is asked for it. */
  private static ReadableByteChannel source(Act act) {
    return Channels.newChannel(
        new InputStream() {
          @Override
          public int read() {
            throw new UnsupportedOperationException();
          }

          @Override
          public int read(byte[] bytes, int offset, int length) throws IOException {
            act.run();
            bytes[offset] = 'x';
            return 1;
          }
        });
  }

  @Test
  void appendBuildsOnTheNewestContentWhateverIsStillOpen() throws IOException {
    Path file = Files.writeString(top.resolve("f"), "old");
    FileTime time = Files.getLastModifiedTime(file);
    try (FileChannel idle = FileChannel.open(file, READ, WRITE)) {
      Files.setLastModifiedTime(Files.writeString(file, "NEW"), time);
      Files.writeString(file, "+x", APPEND);
      assertThat(idle.size()).isEqualTo(3);
    }
    assertThat(stored("f")).isEqualTo("NEW+x");

    try (FileChannel idle = FileChannel.open(file, APPEND);
        Vault other = rig.open("second")) {
      idle.write(text("!"));
      idle.force(false);
      Rig.put(other, "f", text("THEIRS").array());
      Files.writeString(file, "+y", APPEND);
      assertThat(Files.readString(file)).isEqualTo("THEIRS+y");
      other.remove(VaultPath.of("f"));
      assertThatThrownBy(() -> Files.writeString(file, "+z", APPEND))
          .isInstanceOf(NoSuchFileException.class);
    }
    assertThat(stored("f")).isNull();
  }

  @Test
  void appendersStillShareAFileThatWasStoredTouchedAndMoved() throws IOException {
    Path file = top.resolve("f");
    try (OutputStream one = Files.newOutputStream(file, CREATE, APPEND)) {
      one.write('1');
      Files.writeString(file, "2", APPEND);
      Files.writeString(file, "3", APPEND);
      one.write('4');
      Files.setLastModifiedTime(file, FileTime.fromMillis(1));
      Path moved = Files.move(file, top.resolve("g"));
      one.write('5');
      Files.writeString(moved, "6", APPEND);
      one.write('7');
    }
    assertThat(stored("g")).isEqualTo("1234567");
  }

  @Test
  void transactionThatAmendsFailsIfTheFileChangesMeanwhile() throws IOException {
    Files.writeString(top.resolve("f"), "0");
    for (String name : new String[] {"f", "absent"}) {
      Path outside = top.resolve(name);
      VaultFileSystems.Work work =
          inside -> {
            Files.writeString(inside, "A", CREATE, APPEND);
            Files.writeString(outside, "B", CREATE, APPEND);
          };
      assertThatThrownBy(() -> VaultFileSystems.atomically(outside, work))
          .isInstanceOf(FileAlreadyExistsException.class);
    }
    assertThat(stored("absent")).isEqualTo("B");
    VaultFileSystems.atomically(
        top.resolve("f"),
        inside -> Files.writeString(Files.writeString(inside, "C", APPEND), "D", APPEND));
    assertThat(stored("f")).isEqualTo("0BCD");
  }

  @Test
  void changesSeeWhatLookupsMayStillMiss() throws IOException {
    Path file = Files.writeString(top.resolve("f"), "old");
    try (Vault lazy =
            rig.device("lazy", rig.store).refreshEvery(Duration.ofHours(1)).open(Rig.PASSWORD);
        FileSystem view = VaultFileSystems.of(lazy);
        FileSystem twin = VaultFileSystems.of(vault)) {
      Files.writeString(file, "NEWER");
      VaultFileSystems.atomically(view.getPath("f"), f -> Files.writeString(f, "+x", APPEND));
      assertThat(Files.readString(file)).isEqualTo("NEWER+x");

      Files.setAttribute(file, "vault:mode", 0666);
      Files.setAttribute(view.getPath("f"), "vault:mode", 0644);
      assertThat(Files.getAttribute(file, "vault:mode")).isEqualTo(0644);

      Path made = Files.writeString(top.resolve("n"), "n");
      assertThat(Files.deleteIfExists(view.getPath("n"))).isTrue();
      assertThat(made).doesNotExist();

      Files.writeString(file, "newest");
      assertThat(Files.readString(Files.move(view.getPath("f"), twin.getPath("g"))))
          .isEqualTo("newest");
    }
  }

  @Test
  void closingTheFileSystemDropsAndNamesHalfWrittenFiles() throws IOException {
    OutputStream half = Files.newOutputStream(Files.writeString(top.resolve("good"), "good"));
    OutputStream idle = Files.newOutputStream(Files.createFile(top.resolve("idle")), APPEND);
    OutputStream fresh = Files.newOutputStream(top.resolve("fresh"));
    half.write('h');
    assertThatThrownBy(files::close).hasMessageEndingWith("still open: /fresh, /good");
    assertThat(files.isOpen()).isFalse();
    assertThatThrownBy(half::close).hasMessageContaining("/good: is not stored");
    assertThatThrownBy(fresh::close).hasMessageContaining("/fresh: is not stored");
    idle.close();
    assertThat(stored("good")).isEqualTo("good");
    assertThat(stored("fresh")).isNull();
  }

  @Test
  void deleteOnCloseSparesWhatHasTakenTheName() throws IOException {
    Path temporary = Files.writeString(top.resolve("t"), "temporary");
    Path kept = Files.writeString(top.resolve("k"), "precious");
    try (FileChannel channel = FileChannel.open(temporary, READ, DELETE_ON_CLOSE)) {
      Files.move(kept, temporary, REPLACE_EXISTING);
      assertThat(channel.size()).isEqualTo(9);
    }
    assertThat(stored("t")).isEqualTo("precious");
  }

  @Test
  void moveToAnotherVaultSparesASourceThatChangesMeanwhile() throws IOException {
    Path replaced = Files.writeString(top.resolve("replaced"), "old");
    Path extended = Files.writeString(top.resolve("extended"), "old");
    try (Vault other = rig.open("second");
        OutputStream open = Files.newOutputStream(extended, APPEND)) {
      assertMoveIsRefusedAfter(() -> Rig.put(other, "replaced", text("new").array()), replaced);
      assertMoveIsRefusedAfter(() -> open.write('+'), extended);
    }
    assertThat(stored("replaced")).isEqualTo("new");
    assertThat(stored("extended")).isEqualTo("old+");
  }

  @Test
  void moveToAnotherVaultSparesASourceThatIsStillOpen() throws IOException {
    Path source = Files.writeString(top.resolve("open"), "old");
    try (OutputStream open = Files.newOutputStream(source, APPEND)) {
      assertMoveIsRefusedAfter(() -> {}, source);
      open.write('+');
    }
    assertThat(stored("open")).isEqualTo("old+");
  }

  @Test
  void moveToAnotherVaultSparesANewFileThatIsOpenInTheSourcesPlace() throws IOException {
    Path source = Files.writeString(top.resolve("again"), "old");
    AtomicReference<OutputStream> opened = new AtomicReference<>();
    assertMoveIsRefusedAfter(
        () -> {
          Files.delete(source);
          opened.set(Files.newOutputStream(source));
        },
        source);
    try (OutputStream open = opened.get()) {
      open.write('+');
    }
    assertThat(stored("again")).isEqualTo("+");
  }

  /** The act comes when the source has been read, and the other vault starts to store it. */
  private static void assertMoveIsRefusedAfter(Act act, Path source) throws IOException {
    Rig elsewhere = new Rig(8).untuned();
    SpyStore store = new SpyStore(elsewhere.store);
    try (Vault second = elsewhere.device("far", store).create(Rig.PASSWORD, Rig.SMALL);
        FileSystem far = VaultFileSystems.of(second)) {
      AtomicBoolean done = new AtomicBoolean();
      store.hook =
          (call, request) -> {
            if (call.writes() && !done.getAndSet(true)) {
              assertThatCode(act::run).doesNotThrowAnyException();
            }
            return request.send();
          };
      assertThatThrownBy(() -> Files.move(source, far.getPath("f")))
          .hasMessageContaining("changed while it was copied");
      assertThat(Files.readString(far.getPath("f"))).isEqualTo("old");
    }
  }

  @Test
  void afterAnInterruptNoCloseSucceedsOrStoresThePart() throws IOException {
    Path file = Files.writeString(top.resolve("f"), "old");
    OutputStream cut = Files.newOutputStream(file, APPEND);
    OutputStream sharing = Files.newOutputStream(file, APPEND);
    cut.write('a');
    Thread.currentThread().interrupt();
    Throwable thrown = catchThrowable(() -> cut.write('b'));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(thrown).isInstanceOf(ClosedByInterruptException.class);
    assertThatThrownBy(cut::close).hasMessageContainingAll("not stored", "interrupted");
    assertThatThrownBy(sharing::close).hasMessageContaining("not stored");
    assertThat(stored("f")).isEqualTo("old");
  }

  @Test
  void anErrorInAWriteKeepsThePartFromBeingStored() throws IOException {
    Path file = Files.writeString(top.resolve("f"), "old");
    FileChannel channel = FileChannel.open(file, WRITE, TRUNCATE_EXISTING);
    channel.write(text("half"));
    Act fail =
        () -> {
          throw new OutOfMemoryError();
        };
    assertThatThrownBy(() -> channel.transferFrom(source(fail), 4, 1))
        .isInstanceOf(OutOfMemoryError.class);
    assertThatThrownBy(channel::close).hasMessageContaining("not stored");
    assertThat(stored("f")).isEqualTo("old");
  }

  @Test
  void anErrorHalfwayThroughAnOperationSpoilsItsTransaction() throws IOException {
    Path folder = Files.createDirectory(top.resolve("d"));
    Progress failing =
        new Progress() {
          @Override
          public void advanced(Stage stage, long done, long total) {
            throw new OutOfMemoryError();
          }
        };
    try (Vault second = new Rig(8).create(Rig.SMALL);
        FileSystem far = VaultFileSystems.of(second.reportingTo(failing))) {
      Rig.put(second, "f", text("content").array());
      VaultFileSystems.Work work =
          inside ->
              assertThatThrownBy(() -> Files.copy(far.getPath("f"), inside, REPLACE_EXISTING))
                  .isInstanceOf(OutOfMemoryError.class);
      assertThatThrownBy(() -> VaultFileSystems.atomically(folder, work))
          .hasMessageContaining("failed midway");
    }
    assertThat(folder).isDirectory();
  }

  @Test
  void aWriteThatACloseOvertakesIsRefused() throws IOException {
    Path file = Files.writeString(top.resolve("f"), "old");
    try (FileChannel sharing = FileChannel.open(file, WRITE)) {
      FileChannel channel = FileChannel.open(file, WRITE);
      assertThatThrownBy(() -> channel.transferFrom(source(channel::close), 3, 1))
          .isInstanceOf(ClosedChannelException.class);
      assertThat(sharing.size()).isEqualTo(3);
    }
  }
}
