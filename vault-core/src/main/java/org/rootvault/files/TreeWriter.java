package org.rootvault.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.rootvault.home.Folders;
import org.rootvault.model.Entry;
import org.rootvault.model.Outcome;
import org.rootvault.model.VaultPath;
import org.rootvault.transport.Workers;

/**
 * Writes entries to local disk. A file gets its name only when it is whole and synced; nothing is
 * written through a link below the target; a folder gets its mode and time after its entries.
 */
final class TreeWriter implements Destination, Closeable {
  /** Files are synced so many at a time, which a disk does far faster than one by one. */
  private static final int SYNCED_TOGETHER = 128;

  private record Folder(Node node, Path path) {}

  private record Unnamed(Node node, Path temporary, Path path, @Nullable FileChannel channel) {}

  private final Session session;
  private final VaultPath top;
  private final Path target;
  private final boolean replace;
  private final Tally tally = new Tally();
  private final Deque<Folder> entered = new ArrayDeque<>();
  private final List<Folder> left = new ArrayList<>();
  private final List<Unnamed> whole = new ArrayList<>();
  private @Nullable Unnamed draft;
  private boolean merging;

  TreeWriter(Session session, VaultPath top, Path target, boolean replace) {
    this.session = session;
    this.top = top;
    this.target = target.toAbsolutePath();
    this.replace = replace;
  }

  @Override
  public void check(Node node) throws IOException {
    if (node.path().equals(top)) {
      merging = Files.isDirectory(target);
      if (merging && !node.isFolder() && !Files.isSymbolicLink(target)) {
        throw new FileSystemException(target.toString(), null, "is a folder; name a file in it");
      }
      if (!replace && !(merging && node.isFolder()) && Files.exists(target, NOFOLLOW_LINKS)) {
        throw new FileAlreadyExistsException(target.toString());
      }
    } else if (merging && !replace) {
      byte[] below = node.path().moved(top, VaultPath.ROOT).toBytes();
      try {
        Path path =
            target.resolve(LocalNames.pathOf(Arrays.copyOfRange(below, 1, below.length), target));
        if (Files.exists(path, NOFOLLOW_LINKS)
            && !(node.isFolder() && Files.isDirectory(path, NOFOLLOW_LINKS))) {
          throw new FileAlreadyExistsException(path.toString());
        }
      } catch (InvalidPathException e) {
        // It is skipped by name when its turn comes.
      }
    }
  }

  @Override
  public void begin(Node node) throws IOException {
    Workers.requireUninterrupted();
    while (!entered.isEmpty() && !node.path().startsWith(entered.getFirst().node.path())) {
      left.add(entered.removeFirst());
    }
    try {
      if (node.path().equals(top)) {
        Files.createDirectories(Objects.requireNonNullElse(target.getParent(), target));
        start(node, node.isFolder() && merging ? target.toRealPath() : target);
      } else if (entered.getFirst().node.path().equals(node.path().parent())) {
        start(node, resolve(entered.getFirst().path, node.path().name()));
      }
    } catch (IOException e) {
      refuse(node, e);
    }
  }

  private static Path resolve(Path folder, byte[] name) throws IOException {
    try {
      Path path = folder.resolve(LocalNames.pathOf(name, folder));
      if (folder.equals(path.getParent())
          && Arrays.equals(LocalNames.bytesOf(requireNonNull(path.getFileName())), name)) {
        return path;
      }
    } catch (InvalidPathException e) {
      throw new IOException("cannot be a name on this system", e);
    }
    throw new IOException("cannot be a name on this system");
  }

  /** Skips an entry that local disk will not take. If it is the top, or the disk is full, fails. */
  private void refuse(Node node, IOException e) throws IOException {
    String reason = LocalNames.reasonOf(e);
    Workers.requireUninterrupted();
    if (node.path().equals(top) || reason.contains("No space left") || reason.contains("quota")) {
      throw (IOException) new FileSystemException(target.toString(), null, reason).initCause(e);
    }
    tally.skipped(node.path(), reason, false);
  }

  private void start(Node node, Path path) throws IOException {
    if (node.isFolder()) {
      makeFolder(path);
      entered.addFirst(new Folder(node, path));
      tally.copied(node);
      return;
    }
    Path temporary =
        path.resolveSibling(
            ".vault-" + HexFormat.of().toHexDigits(session.random().nextLong()) + ".part");
    if (node.type() == Entry.Type.LINK) {
      Path link = LocalNames.pathOf(node.extra(), path);
      if (Folders.isPosix(path) && !Arrays.equals(LocalNames.bytesOf(link), node.extra())) {
        throw new IOException("has a target that this system cannot write exactly");
      }
      draft = new Unnamed(node, Files.createSymbolicLink(temporary, link), path, null);
    } else {
      Set<StandardOpenOption> options =
          Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
      FileChannel channel =
          Folders.isPosix(path)
              ? FileChannel.open(
                  temporary,
                  options,
                  PosixFilePermissions.asFileAttribute(
                      PosixFilePermissions.fromString("rw-------")))
              : FileChannel.open(temporary, options);
      draft = new Unnamed(node, temporary, path, channel);
    }
  }

  private void makeFolder(Path path) throws IOException {
    if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
      if (replace) {
        Files.deleteIfExists(path);
      }
      if (Files.exists(path, NOFOLLOW_LINKS)) {
        throw new FileAlreadyExistsException(path.toString());
      }
      Folders.createPrivate(path);
    } else if (!Files.isWritable(path)) {
      LocalFile.setMode(path, LocalFile.of(path).mode() | 0700);
    }
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    if (draft != null && draft.channel != null) {
      try {
        for (ByteBuffer buffer = ByteBuffer.wrap(bytes, offset, length); buffer.hasRemaining(); ) {
          draft.channel.write(buffer);
        }
      } catch (IOException e) {
        Node node = draft.node;
        drop();
        refuse(node, e);
      }
    }
  }

  @Override
  public void skip(int length) throws IOException {
    if (draft != null && draft.channel != null) {
      long end = draft.channel.position() + length;
      // A hole at the very end does not count towards the size until a byte is written in it.
      int last = end == draft.node.size() ? 1 : 0;
      draft.channel.position(end - last);
      write(new byte[last], 0, last);
    }
  }

  @Override
  public void end() throws IOException {
    if (draft != null) {
      whole.add(draft);
      draft = null;
    }
    if (whole.size() + left.size() >= SYNCED_TOGETHER) {
      settle();
    }
  }

  @Override
  public void fail(String reason, boolean damaged) throws IOException {
    if (draft != null) {
      VaultPath path = draft.node.path();
      drop();
      if (path.equals(top)) {
        throw StreamWriter.failure(path, reason, damaged);
      }
      tally.skipped(path, reason, damaged);
    }
  }

  private void settle() throws IOException {
    session.waiters().run(whole.size(), i -> install(whole.get(i)), Workers.Tick.NONE);
    whole.clear();
    for (Folder folder : left) {
      try {
        Folders.sync(folder.path);
        if (!folder.node.path().isRoot()) {
          LocalFile.restore(folder.path, folder.node);
        }
      } catch (IOException e) {
        tally.skipped(
            folder.node.path(),
            "has its entries, but not its mode and time: " + LocalNames.reasonOf(e),
            false);
      }
    }
    left.clear();
  }

  private void install(Unnamed file) throws IOException {
    try (FileChannel channel = file.channel) {
      LocalFile.restore(file.temporary, file.node);
      if (channel != null) {
        channel.force(true);
      }
      if (replace) {
        Files.move(file.temporary, file.path, StandardCopyOption.ATOMIC_MOVE);
      } else {
        // The check for an existing name and the rename are two calls.
        synchronized (this) {
          Files.move(file.temporary, file.path);
        }
      }
      tally.copied(file.node);
    } catch (IOException e) {
      Files.deleteIfExists(file.temporary);
      refuse(file.node, e);
    }
  }

  Outcome finish() throws IOException {
    left.addAll(entered);
    entered.clear();
    settle();
    Folders.sync(Objects.requireNonNullElse(target.getParent(), target));
    return tally.outcome();
  }

  private void drop() throws IOException {
    if (draft != null) {
      discard(draft);
      draft = null;
    }
  }

  private static void discard(Unnamed file) throws IOException {
    if (file.channel != null) {
      file.channel.close();
    }
    Files.deleteIfExists(file.temporary);
  }

  /** Deletes the files that have not got their names. */
  @Override
  public void close() throws IOException {
    drop();
    for (Unnamed file : whole) {
      discard(file);
    }
  }
}
