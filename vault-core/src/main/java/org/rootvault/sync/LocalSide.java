package org.rootvault.sync;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import org.rootvault.disk.LocalFile;
import org.rootvault.disk.LocalNames;
import org.rootvault.disk.TemporaryNames;
import org.rootvault.disk.Unreadable;
import org.rootvault.files.KeyedIds;
import org.rootvault.files.PartList;
import org.rootvault.home.Folders;
import org.rootvault.model.Entry;
import org.rootvault.model.VaultPath;
import org.rootvault.transport.Workers;
import org.rootvault.wire.Id;

/**
 * The local side of one pass of a sync. It changes only what lies in folders that the pass has
 * found or made under exactly their names, and never puts anything over a name that is taken.
 */
final class LocalSide {
  private final Path root;
  private final VaultPath top;
  private final KeyedIds ids;
  private final int pieceSize;
  private final Map<VaultPath, Path> folders = new ConcurrentHashMap<>();
  private final Set<Path> changed = ConcurrentHashMap.newKeySet();

  LocalSide(Path root, VaultPath top, KeyedIds ids, int pieceSize) {
    this.root = root;
    this.top = top;
    this.ids = ids;
    this.pieceSize = pieceSize;
    folders.put(top, root);
  }

  void found(VaultPath folder) throws IOException {
    folders.put(folder, pathOf(folder));
  }

  Collection<Path> folders() {
    return folders.values();
  }

  /** Whether the folder that holds a path is there. */
  boolean hasParentOf(VaultPath path) {
    return folders.containsKey(path.parent());
  }

  Path pathOf(VaultPath path) throws IOException {
    if (path.equals(top)) {
      return root;
    }
    Path parent = folders.get(path.parent());
    if (parent == null) {
      throw new Changed();
    }
    return LocalNames.resolve(parent, path.name());
  }

  /** For a change: sees that no folder on the way has become a link since the pass looked. */
  Path pathToChange(VaultPath path) throws IOException {
    Path local = pathOf(path);
    for (Path above = local.getParent();
        above != null && !above.equals(root);
        above = above.getParent()) {
      if (!Files.isDirectory(above, NOFOLLOW_LINKS)) {
        throw new Changed();
      }
    }
    changed.add(requireNonNull(local.getParent()));
    return local;
  }

  /** The same in every pass, so that one can clear up after another. */
  Path temporaryFor(VaultPath path, Path local, String ending) {
    return local.resolveSibling(
        TemporaryNames.of(ids.idOfPut(Id.ZERO, LocalNames.bytesOf(root), path).low(), ending));
  }

  Id digestOf(VaultPath path, LocalFile file, LongConsumer read) throws IOException, Unreadable {
    if (file.type() == Entry.Type.FOLDER) {
      return Id.ZERO;
    }
    Path source = Unreadable.locally(() -> pathOf(path));
    if (file.type() == Entry.Type.LINK) {
      return ids.idOf(LocalFile.targetOf(source), 0);
    }
    PartList parts = PartList.unstored(ids);
    file.read(
        source,
        pieceSize,
        piece -> {
          if (piece.length > 0) {
            parts.add(ids.plainIdOf(piece, pieceSize));
            read.accept(piece.length);
          }
        },
        NOFOLLOW_LINKS);
    return parts.digest();
  }

  /** The entry is no longer what the pass took it for. */
  static final class Changed extends IOException {
    private static final long serialVersionUID = 1;

    Changed() {
      super("changed while it was synced");
    }
  }

  /** {@code racy} says that an edit could have left what stat says as it was. */
  Path requireUnchanged(Row row, boolean racy) throws IOException {
    Path local = pathToChange(row.path);
    LocalFile file = requireNonNull(row.file);
    try {
      LocalFile now = LocalFile.of(local, NOFOLLOW_LINKS);
      boolean same =
          file.type() == Entry.Type.FOLDER
              ? now.type() == Entry.Type.FOLDER
              : now.equals(file)
                  && (!racy
                      || digestOf(row.path, file, count -> {})
                          .equals(requireNonNull(row.local).digest()));
      if (same) {
        return local;
      }
    } catch (NoSuchFileException | Unreadable e) {
      // As good as changed.
    }
    throw new Changed();
  }

  /**
   * Takes a file or link off its name, if it is unchanged, and returns where it now is. No system
   * can replace a file on condition; but a rename takes whatever is there, and that can be looked
   * at.
   */
  Path setAside(Row row, boolean racy) throws IOException {
    Path local = requireUnchanged(row, racy);
    Path aside = temporaryFor(row.path, local, "old");
    Files.move(local, aside);
    LocalFile file = requireNonNull(row.file);
    LocalFile taken = LocalFile.of(aside, NOFOLLOW_LINKS);
    if (taken.size() != file.size()
        || !taken.modified().equals(file.modified())
        || !Objects.equals(taken.identity(), file.identity())) {
      install(aside, local);
      throw new Changed();
    }
    return aside;
  }

  /**
   * Gives a file the name of a row, which is free or has what the pass saw there. Returns its path.
   */
  Path replace(Row row, boolean racy, Path file) throws IOException {
    Path local = pathToChange(row.path);
    Path aside = row.file == null ? null : setAside(row, racy);
    try {
      install(file, local);
      return local;
    } finally {
      if (aside != null && Files.exists(local, NOFOLLOW_LINKS)) {
        Files.delete(aside);
      } else if (aside != null) {
        install(aside, local);
      }
    }
  }

  /** Renames, unless the name is taken. A hard link can do that in one step. */
  static void install(Path from, Path to) throws IOException {
    if (Files.isRegularFile(from, NOFOLLOW_LINKS)) {
      try {
        Files.createLink(to, from);
        Files.delete(from);
        return;
      } catch (FileAlreadyExistsException e) {
        throw e;
      } catch (FileSystemException | UnsupportedOperationException e) {
        // This disk has no hard links.
      }
    }
    if (Files.exists(to, NOFOLLOW_LINKS)) {
      throw new FileAlreadyExistsException(to.toString());
    }
    Files.move(from, to);
  }

  void makeFolder(VaultPath path) throws IOException {
    folders.put(path, Folders.createPrivateChild(pathToChange(path)));
  }

  void removeFolder(Row row) throws IOException {
    try {
      Path local = requireUnchanged(row, false);
      Files.delete(local);
      folders.remove(row.path);
      changed.remove(local);
    } catch (DirectoryNotEmptyException e) {
      throw new Changed();
    }
  }

  /** Clears up after a pass that died while it was changing this path. */
  void recover(VaultPath path) throws IOException {
    Path local = root;
    byte[] below = path.moved(top, VaultPath.ROOT).toBytes();
    for (String name : new String(below, 1, below.length - 1, ISO_8859_1).split("/", -1)) {
      if (!Files.isDirectory(local, NOFOLLOW_LINKS)) {
        return;
      }
      local = LocalNames.resolve(local, name.getBytes(ISO_8859_1));
    }
    Files.deleteIfExists(temporaryFor(path, local, "part"));
    Path aside = temporaryFor(path, local, "old");
    if (Files.exists(local, NOFOLLOW_LINKS)) {
      Files.deleteIfExists(aside);
    } else if (Files.exists(aside, NOFOLLOW_LINKS)) {
      install(aside, local);
    }
  }

  /** Makes every change so far durable. */
  void sync(Workers workers) throws IOException {
    List<Path> due = List.copyOf(changed);
    workers.run(
        due.size(),
        i -> {
          try {
            Folders.sync(due.get(i));
          } catch (NoSuchFileException gone) {
            // Its owner has just removed it.
          }
        },
        Workers.Tick.NONE);
    changed.clear();
  }
}
