package org.rootvault.disk;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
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
public record LocalFile(
    Entry.@Nullable Type type,
    int mode,
    Instant modified,
    long size,
    @Nullable Object identity,
    @Nullable Instant changed) {
  /** Takes a file's pieces, of which the last is short or empty. */
  public interface PieceSink {
    void take(byte[] piece) throws IOException;
  }

  private static final String BASIC =
      "isDirectory,isRegularFile,isSymbolicLink,lastModifiedTime,size,fileKey";

  public static LocalFile of(Path path, LinkOption... options) throws IOException {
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

  public static byte[] targetOf(Path link) throws Unreadable, InterruptedIOException {
    return LocalNames.bytesOf(Unreadable.locally(() -> Files.readSymbolicLink(link)));
  }

  /** Reads the file that this describes, and fails if it is no longer as described afterwards. */
  public void read(Path source, int pieceSize, PieceSink sink, LinkOption... options)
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
}
