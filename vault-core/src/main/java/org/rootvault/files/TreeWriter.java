package org.rootvault.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.rootvault.home.Folders;
import org.rootvault.model.Outcome;
import org.rootvault.model.VaultPath;
import org.rootvault.transport.Workers;

/**
 * Writes entries to local disk. A file gets its name only when it is whole and synced; nothing is
 * written through a link below the target; a folder gets its mode and time after its entries.
 */
final class TreeWriter implements Destination, Closeable {
  /** Files are synced so many at a time, which a disk does far faster than one by one. */
  static final int SYNCED_TOGETHER = 128;

  static final String NAME_TAKEN = "is the same name as another on this disk";

  static final String INEXACT_TIME = "is restored, but this system cannot set its time exactly";

  /** {@code written} identifies what this get has put in it, which no other name may replace. */
  private record Folder(Node node, Path path, Set<Object> written) {}

  private record Unnamed(PartFile part, Path path, Set<Object> siblings) {}

  private final Session session;
  private final VaultPath top;
  private final Path target;
  private final boolean replace;
  private final Tally tally = new Tally();
  private final Deque<Folder> entered = new ArrayDeque<>();
  private final List<Folder> left = new ArrayList<>();
  private final List<Unnamed> whole = new ArrayList<>();
  private @Nullable Unnamed current;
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
        start(node, node.isFolder() && merging ? target.toRealPath() : target, new HashSet<>());
      } else if (entered.getFirst().node.path().equals(node.path().parent())) {
        Folder parent = entered.getFirst();
        start(node, LocalNames.resolve(parent.path, node.path().name()), parent.written);
      }
    } catch (IOException e) {
      refuse(node, e);
    }
  }

  /** Skips an entry that local disk will not take. If it is the top, or the disk is full, fails. */
  private void refuse(Node node, IOException e) throws IOException {
    Workers.requireUninterrupted();
    String reason = LocalNames.reasonOf(e);
    if (node.path().equals(top) || LocalNames.isDiskFull(e)) {
      throw (IOException) new FileSystemException(target.toString(), null, reason).initCause(e);
    }
    // Without the option to replace, any name that was there before has failed the whole get.
    tally.skipped(
        node.path(), e instanceof FileAlreadyExistsException ? NAME_TAKEN : reason, false);
  }

  private void start(Node node, Path path, Set<Object> siblings) throws IOException {
    if (node.isFolder()) {
      makeFolder(path, siblings);
      entered.addFirst(new Folder(node, path, new HashSet<>()));
      tally.copied(node);
    } else {
      Path temporary = path.resolveSibling(PartFile.nameOf(session.random().nextLong(), "part"));
      current = new Unnamed(PartFile.create(node, temporary), path, siblings);
    }
  }

  private static Object identityOf(Path path) throws IOException {
    Object identity = LocalFile.of(path, NOFOLLOW_LINKS).identity();
    return identity != null ? identity : path.toRealPath(NOFOLLOW_LINKS);
  }

  private static void requireNoSibling(Path path, Set<Object> siblings) throws IOException {
    if (Files.exists(path, NOFOLLOW_LINKS) && siblings.contains(identityOf(path))) {
      throw new FileAlreadyExistsException(path.toString());
    }
  }

  private void makeFolder(Path path, Set<Object> siblings) throws IOException {
    requireNoSibling(path, siblings);
    if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
      if (replace) {
        Files.deleteIfExists(path);
      }
      Folders.createPrivateChild(path);
    } else if (!Files.isWritable(path) || !Files.isExecutable(path)) {
      LocalFile.setMode(path, LocalFile.of(path).mode() | 0700);
    }
    siblings.add(identityOf(path));
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    append(part -> part.write(bytes, offset, length));
  }

  @Override
  public void skip(int length) throws IOException {
    append(part -> part.skip(length));
  }

  private void append(PartFile.Writing writing) throws IOException {
    Unnamed file = current;
    try {
      if (file != null) {
        writing.to(file.part);
      }
    } catch (IOException e) {
      drop();
      refuse(requireNonNull(file).part.node(), e);
    }
  }

  @Override
  public void end() throws IOException {
    if (current != null) {
      whole.add(current);
      current = null;
    }
    if (whole.size() + left.size() >= SYNCED_TOGETHER) {
      settle();
    }
  }

  @Override
  public void fail(String reason, boolean damaged) throws IOException {
    if (current != null) {
      VaultPath path = current.part.node().path();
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
      VaultPath path = folder.node.path();
      try {
        Folders.sync(folder.path);
        if (!path.isRoot() && !LocalFile.restore(folder.path, folder.node)) {
          tally.skipped(path, INEXACT_TIME, false);
        }
      } catch (IOException e) {
        tally.skipped(
            path, "has its entries, but not its mode and time: " + LocalNames.reasonOf(e), false);
      }
    }
    left.clear();
  }

  private void install(Unnamed file) throws IOException {
    Node node = file.part.node();
    try {
      boolean exact = file.part.finish();
      name(file);
      tally.copied(node);
      if (!exact) {
        tally.skipped(node.path(), INEXACT_TIME, false);
      }
    } catch (IOException e) {
      file.part.discard();
      refuse(node, e);
    }
  }

  /** One at a time, since the check for a name that is taken and the rename are two calls. */
  private synchronized void name(Unnamed file) throws IOException {
    if (replace) {
      requireNoSibling(file.path, file.siblings);
      Files.move(
          file.part.temporary(),
          file.path,
          StandardCopyOption.ATOMIC_MOVE,
          StandardCopyOption.REPLACE_EXISTING);
      file.siblings.add(identityOf(file.path));
    } else {
      Files.move(file.part.temporary(), file.path);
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
    if (current != null) {
      current.part.discard();
      current = null;
    }
  }

  /** Deletes the files that have not got their names. */
  @Override
  public void close() throws IOException {
    drop();
    for (Unnamed file : whole) {
      file.part.discard();
    }
  }
}
