package org.rootvault.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.rootvault.model.Entry;
import org.rootvault.model.VaultPath;

/** The changes that a pass of a sync makes to the local folder. */
final class SyncPull {
  private static final int OWNER = 0700;

  private final SyncPass pass;
  private final SyncFolder folder;
  private final List<SyncRow> rows;

  /**
   * Folders that get their mode last, with what they had before if it was only opened for the pass.
   */
  private final NavigableMap<VaultPath, SyncRow> unfinished = new TreeMap<>();

  private final Map<VaultPath, SyncMemory.Known> opened = new HashMap<>();

  private final Set<VaultPath> kept = new HashSet<>();

  SyncPull(SyncPass pass, List<SyncRow> rows) {
    this.pass = pass;
    this.folder = pass.folder();
    this.rows = rows;
  }

  /**
   * The order lets a file become a folder, a folder a file, and a file leave a folder that goes.
   */
  void run(SyncPlan plan) throws IOException {
    if (rows.isEmpty()) {
      return;
    }
    announce(plan);
    try {
      for (SyncRow row : rows) {
        if (row.removes(false) && row.partner == null) {
          pass.locally(row, () -> delete(row));
        }
      }
      for (SyncRow row : rows) {
        if (row.brings(true)) {
          makeFolder(row);
        } else if (row.step == SyncRow.Step.PULL_ATTRIBUTES) {
          update(row);
        } else if (row.brings(false) && row.partner != null) {
          move(row.partner, row);
        }
      }
      for (int i = rows.size() - 1; i >= 0; i--) {
        SyncRow row = rows.get(i);
        if (row.removes(true)
            && !kept.contains(row.path)
            && pass.locally(row, () -> folder.removeFolder(row))) {
          unfinished.remove(row.path);
          pass.done(row, null, null);
          row.file = null;
        }
      }
      new SyncDownload(
              pass, rows.stream().filter(row -> row.brings(false) && row.partner == null).toList())
          .run();
    } finally {
      finishFolders();
      folder.sync(pass.session().waiters());
      pass.memory().save();
    }
  }

  /**
   * Saves what is about to happen. A read-only folder is forgotten while it is open, so that after
   * a crash it gets the vault's mode back, and its wider one is not taken for a change.
   */
  private void announce(SyncPlan plan) throws IOException {
    SyncMemory memory = pass.memory();
    for (SyncRow row : rows) {
      if (row.step == SyncRow.Step.PULL) {
        memory.expect(row.path, SyncMemory.Doing.PULLING, row.brings(true) ? row.base : row.remote);
        SyncRow parent = plan.rowOf(row.path.parent());
        if (parent != null
            && parent.file != null
            && parent.file.type() == Entry.Type.FOLDER
            && (parent.file.mode() & OWNER) != OWNER
            && unfinished.put(parent.path, parent) == null) {
          opened.put(parent.path, memory.all().getOrDefault(parent.path, SyncMemory.Known.NOTHING));
          memory.put(parent.path, SyncMemory.Known.NOTHING);
        }
      }
    }
    memory.save();
    for (SyncRow row : unfinished.values()) {
      int mode = requireNonNull(row.file).mode() | OWNER;
      pass.locally(row, () -> Attributes.setMode(folder.requireUnchanged(row, false), mode));
    }
  }

  private void delete(SyncRow row) throws IOException {
    Files.delete(folder.setAside(row, pass.isRacy(row)));
    pass.done(row, null, null);
    row.file = null;
  }

  private void makeFolder(SyncRow row) throws IOException {
    if (folder.hasParentOf(row.path) && pass.locally(row, () -> folder.makeFolder(row.path))) {
      unfinished.put(row.path, row);
    }
  }

  private void update(SyncRow row) throws IOException {
    if (requireNonNull(row.remote).isFolder()) {
      unfinished.put(row.path, row);
    } else {
      pass.locally(row, () -> finish(row, folder.requireUnchanged(row, pass.isRacy(row))));
    }
  }

  private void finish(SyncRow row, Path local) throws IOException {
    Attributes.restore(local, requireNonNull(row.node));
    pass.done(row, row.remote, LocalFile.of(local, NOFOLLOW_LINKS));
  }

  /** A file whose new name cannot be had keeps its old one, and its folders stay. */
  private void move(SyncRow from, SyncRow to) throws IOException {
    if (!folder.hasParentOf(to.path) || !pass.locally(to, () -> rename(from, to))) {
      SyncPlan.addFoldersAbove(from.path, kept);
    }
  }

  private void rename(SyncRow from, SyncRow to) throws IOException {
    Path aside = folder.setAside(from, pass.isRacy(from));
    Path target;
    try {
      target = folder.replace(to, pass.isRacy(to), aside);
    } catch (IOException e) {
      SyncFolder.install(aside, folder.pathOf(from.path));
      throw e;
    }
    pass.done(from, null, null);
    finish(to, target);
  }

  private void finishFolders() throws IOException {
    for (SyncRow row : unfinished.descendingMap().values()) {
      SyncMemory.Known before = opened.get(row.path);

      pass.locally(
          row,
          () -> {
            Path local = folder.pathToChange(row.path);
            if (!Files.isDirectory(local, NOFOLLOW_LINKS)) {
              throw new SyncFolder.Changed();
            } else if (before == null || row.step == SyncRow.Step.PULL_ATTRIBUTES) {
              finish(row, local);
            } else {
              Attributes.setMode(local, requireNonNull(row.file).mode());
              pass.memory().put(row.path, before);
            }
          });
    }
  }
}
