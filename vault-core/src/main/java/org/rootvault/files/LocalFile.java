package org.rootvault.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rootvault.home.Folders;
import org.rootvault.model.Entry;
import org.rootvault.transport.Workers;

/**
 * What one {@code stat} says about a local file.
 *
 * @param type null for a device, pipe or socket
 * @param changed when its content or attributes last changed, which no program can set; null where
 *     the system does not tell
 */
record LocalFile(
    Entry.@Nullable Type type,
    int mode,
    Instant modified,
    long size,
    @Nullable Object identity,
    @Nullable Instant changed) {
  /** Takes a file's pieces, of which the last is short or empty. */
  interface PieceSink {
    void take(byte[] piece) throws IOException;
  }

  private static final String BASIC =
      "isDirectory,isRegularFile,isSymbolicLink,lastModifiedTime,size,fileKey";

  static LocalFile of(Path path, LinkOption... options) throws IOException {
    boolean unix = path.getFileSystem().supportedFileAttributeViews().contains("unix");
    Map<String, Object> found =
        Files.readAttributes(path, unix ? "unix:mode,ctime," + BASIC : BASIC, options);
    Entry.Type type = null;
    if (Boolean.TRUE.equals(found.get("isDirectory"))) {
      type = Entry.Type.FOLDER;
    } else if (Boolean.TRUE.equals(found.get("isRegularFile"))) {
      type = Entry.Type.FILE;
    } else if (Boolean.TRUE.equals(found.get("isSymbolicLink"))) {
      type = Entry.Type.LINK;
    }
    int mode =
        (Integer) found.getOrDefault("mode", type == Entry.Type.FOLDER ? 0755 : 0644) & 07777;
    Instant modified = ((FileTime) requireNonNull(found.get("lastModifiedTime"))).toInstant();
    return new LocalFile(
        type,
        mode,
        modified,
        (Long) requireNonNull(found.get("size")),
        found.get("fileKey"),
        Folders.isNativePosix(path) && found.get("ctime") instanceof FileTime time
            ? time.toInstant()
            : null);
  }

  static byte[] targetOf(Path link) throws Unreadable, InterruptedIOException {
    return LocalNames.bytesOf(Unreadable.locally(() -> Files.readSymbolicLink(link)));
  }

  /** Reads the file that this describes, and fails if it is no longer as described afterwards. */
  void read(Path source, int pieceSize, PieceSink sink, LinkOption... options)
      throws IOException, Unreadable {
    try (InputStream in = Unreadable.locally(() -> Files.newInputStream(source, options))) {
      long expected = size;
      // A file that grows as fast as it is read would never end. One under /proc has no size.
      for (int length = pieceSize;
          length == pieceSize && (expected >= 0 || size == 0);
          expected -= length) {
        Workers.requireUninterrupted();
        long left = expected;
        byte[] piece = Unreadable.locally(() -> nextPiece(in, pieceSize, left));
        length = piece.length;
        sink.take(piece);
      }
    }
    if (!equals(Unreadable.locally(() -> of(source, options)))) {
      throw new Unreadable("changed while it was read");
    }
  }

  /** Allocates for the size that is expected, but believes only what is read. */
  private static byte[] nextPiece(InputStream in, int pieceSize, long expected) throws IOException {
    byte[] piece = new byte[(int) Math.min(pieceSize, Math.max(expected, 0) + 1)];
    int length = in.readNBytes(piece, 0, piece.length);
    if (length == piece.length && length < pieceSize) {
      piece = Arrays.copyOf(piece, pieceSize);
      length += in.readNBytes(piece, length, pieceSize - length);
    }
    return length == piece.length ? piece : Arrays.copyOf(piece, length);
  }

  /**
   * Sets time and mode. Owners are not kept, so a file never gets the set-user or set-group bit: it
   * would run as whoever restored it.
   *
   * @return false if the time is so old or so far ahead that it could only be set roughly
   */
  static boolean restore(Path path, Node node) throws IOException {
    Instant time = node.modified();
    setTime(path, time);
    boolean exact =
        (time.getEpochSecond() >= 0 && time.getEpochSecond() <= Integer.MAX_VALUE)
            || approach(path, node);
    if (node.type() != Entry.Type.LINK) {
      setMode(path, node.mode() & (node.isFolder() ? 07777 : 01777));
    }
    return exact;
  }

  private static void setTime(Path path, Instant time) throws IOException {
    Files.getFileAttributeView(path, BasicFileAttributeView.class, NOFOLLOW_LINKS)
        .setTimes(FileTime.from(time), null, null);
  }

  /**
   * The JDK silently sets 1970 for an earlier time with a fraction, and 2262 for any later one,
   * which only its old API can set.
   */
  private static boolean approach(Path path, Node node) throws IOException {
    Instant time = node.modified();
    if (hasTime(path, node)) {
      return true;
    }
    if (time.getEpochSecond() < 0) {
      setTime(path, time.truncatedTo(ChronoUnit.SECONDS));
    } else if (node.type() != Entry.Type.LINK
        && Folders.isNativePosix(path)
        && Arrays.equals(
            path.toString().getBytes(Charset.defaultCharset()), LocalNames.bytesOf(path))) {
      return path.toFile().setLastModified(FileTime.from(time).toMillis()) && hasTime(path, node);
    }
    return hasTime(path, node);
  }

  /** Java 17 sets a link's time to the microsecond. */
  private static boolean hasTime(Path path, Node node) throws IOException {
    ChronoUnit unit = node.type() == Entry.Type.LINK ? ChronoUnit.MICROS : ChronoUnit.NANOS;
    return Files.getLastModifiedTime(path, NOFOLLOW_LINKS)
        .toInstant()
        .truncatedTo(unit)
        .equals(node.modified().truncatedTo(unit));
  }

  static void setMode(Path path, int mode) throws IOException {
    if (mode > 0777 && path.getFileSystem().supportedFileAttributeViews().contains("unix")) {
      Files.setAttribute(path, "unix:mode", mode);
    } else if (Folders.isPosix(path)) {
      StringBuilder text = new StringBuilder();
      for (int bit = 0; bit < 9; bit++) {
        text.append((mode >> (8 - bit) & 1) == 0 ? '-' : "rwx".charAt(bit % 3));
      }
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(text.toString()));
    }
  }
}
