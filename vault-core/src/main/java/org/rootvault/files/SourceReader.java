package org.rootvault.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.rootvault.home.Folders;
import org.rootvault.model.Entry;
import org.rootvault.model.Progress;
import org.rootvault.model.VaultPath;

/**
 * Feeds a local file, folder or stream to a cutter. Inside a folder, what cannot be read is
 * skipped.
 */
final class SourceReader {
  /** A failure of the source, as opposed to one of the vault. */
  private static final class Unreadable extends Exception {
    private static final long serialVersionUID = 1;

    Unreadable(String reason) {
      super(reason);
    }
  }

  private interface LocalCall<T> {
    T call() throws IOException;
  }

  private final Cutter cutter;
  private final Tally tally;
  private final Progress progress;
  private final Set<Object> excluded = new HashSet<>();
  private long done;
  private long total = -1;

  SourceReader(Cutter cutter, Tally tally, Progress progress) {
    this.cutter = cutter;
    this.tally = tally;
    this.progress = progress;
  }

  private static <T> T locally(LocalCall<T> call) throws Unreadable, InterruptedIOException {
    try {
      return call.call();
    } catch (IOException e) {
      requireUninterrupted();
      throw new Unreadable(LocalNames.reasonOf(e));
    }
  }

  private static void requireUninterrupted() throws InterruptedIOException {
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("interrupted");
    }
  }

  void readStream(InputStream in, Node node) throws IOException {
    byte[] piece;
    do {
      piece = in.readNBytes(cutter.pieceSize());
      take(piece);
    } while (piece.length == cutter.pieceSize());
    cutter.end(node);
  }

  /**
   * Reads {@code source}, which is followed if it is a link, but for the folders in {@code own}.
   */
  void readTree(Path source, VaultPath path, List<Path> own) throws IOException {
    for (Path folder : own) {
      Object identity = Files.isDirectory(folder) ? LocalFile.of(folder).identity() : null;
      if (identity != null) {
        excluded.add(identity);
      }
    }
    LocalFile file = LocalFile.of(source);
    total = file.type() == Entry.Type.FILE ? file.size() : -1;
    try {
      read(source, path, file, new LinkOption[0]);
    } catch (Unreadable e) {
      throw new FileSystemException(source.toString(), null, e.getMessage());
    }
  }

  private void read(Path source, VaultPath path, LocalFile file, LinkOption[] options)
      throws IOException, Unreadable {
    requireUninterrupted();
    if (file.type() == null) {
      throw new Unreadable("is a socket, pipe or device");
    }
    switch (file.type()) {
      case FOLDER -> readFolder(source, path, file);
      case FILE -> readFile(source, path, file, options);
      case LINK ->
          cutter.end(
              Node.link(
                  path,
                  file.modified(),
                  LocalNames.bytesOf(locally(() -> Files.readSymbolicLink(source)))));
    }
  }

  private void readFolder(Path source, VaultPath path, LocalFile file)
      throws IOException, Unreadable {
    if (excluded.contains(file.identity())) {
      throw new Unreadable("is this vault's own store or local state");
    }
    List<Path> children = locally(() -> Folders.list(source));
    cutter.end(Node.folder(path, file.mode(), file.modified()));
    for (Path child : children) {
      VaultPath childPath = path;
      try {
        childPath = childOf(path, child);
        read(
            child,
            childPath,
            locally(() -> LocalFile.of(child, NOFOLLOW_LINKS)),
            new LinkOption[] {NOFOLLOW_LINKS});
      } catch (Unreadable e) {
        cutter.end(null);
        tally.skipped(childPath, String.valueOf(e.getMessage()), false);
      }
    }
  }

  private static VaultPath childOf(VaultPath folder, Path child) throws Unreadable {
    try {
      return folder.child(LocalNames.bytesOf(requireNonNull(child.getFileName())));
    } catch (IllegalArgumentException e) {
      throw new Unreadable("holds " + child.getFileName() + ", but " + e.getMessage());
    }
  }

  private void readFile(Path source, VaultPath path, LocalFile before, LinkOption[] options)
      throws IOException, Unreadable {
    try (InputStream in = locally(() -> Files.newInputStream(source, options))) {
      long expected = before.size();
      for (int length = cutter.pieceSize(); length == cutter.pieceSize(); expected -= length) {
        long left = expected;
        byte[] piece = locally(() -> nextPiece(in, left));
        length = piece.length;
        take(piece);
      }
    }
    LocalFile after = locally(() -> LocalFile.of(source, options));
    if (after.size() != before.size() || !after.modified().equals(before.modified())) {
      throw new Unreadable("changed while it was read");
    }
    cutter.end(Node.emptyFile(path, before.mode(), before.modified()));
  }

  /** Allocates for the size that is expected, but believes only what is read. */
  private byte[] nextPiece(InputStream in, long expected) throws IOException {
    int size = cutter.pieceSize();
    byte[] piece = new byte[(int) Math.min(size, Math.max(expected, 0) + 1)];
    int length = in.readNBytes(piece, 0, piece.length);
    if (length == piece.length && length < size) {
      piece = Arrays.copyOf(piece, size);
      length += in.readNBytes(piece, length, size - length);
    }
    return length == piece.length ? piece : Arrays.copyOf(piece, length);
  }

  private void take(byte[] piece) throws IOException {
    requireUninterrupted();
    if (piece.length > 0) {
      cutter.content(piece);
    }
    done += piece.length;
    progress.advanced(Progress.Stage.READING, done, total < 0 ? -1 : Math.max(done, total));
  }
}
