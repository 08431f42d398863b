package org.rootvault.sync;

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
import org.rootvault.disk.Attributes;
import org.rootvault.disk.LocalFile;
import org.rootvault.model.Entry;
import org.rootvault.model.VaultPath;

/** The changes that a pass of a sync makes to the local folder. */
final class Pull {
  private static final int OWNER = 0700;

  private final Pass pass;
  private final LocalSide folder;
  private final List<Row> rows;

  /**
   * Folders that get their mode last, with what they had before if it was only opened for the pass.
   */
  private final NavigableMap<VaultPath, Row> unfinished = new TreeMap<>();

  private final Map<VaultPath, Memory.Known> opened = new HashMap<>();

  private final Set<VaultPath> kept = new HashSet<>();

  Pull(Pass pass, List<Row> rows) {
    this.pass = pass;
    this.folder = pass.folder();
    this.rows = rows;
  }

  /**
   * The order lets a file become a folder, a folder a file, and a file leave a folder that goes.
   */
  void run(SyncPlan plan, ArrivingPatterns arriving) throws IOException {
    if (rows.isEmpty()) {
      return;
    }
    announce(plan);
    try {
      for (Row row : rows) {
        if (row.removes(false) && row.partner == null) {
          pass.locally(row, () -> delete(row));
        }
      }
      for (Row row : rows) {
        if (row.brings(true)) {
          makeFolder(row);
        } else if (row.step == Row.Step.PULL_ATTRIBUTES) {
          update(row);
        } else if (row.brings(false) && row.partner != null) {
          move(row.partner, row);
        }
      }
      for (int i = rows.size() - 1; i >= 0; i--) {
        Row row = rows.get(i);
        if (row.removes(true)
            && !kept.contains(row.path)
            && pass.locally(row, () -> folder.removeFolder(row))) {
          unfinished.remove(row.path);
          pass.done(row, null, null);
          row.file = null;
        }
      }
      new PulledFiles(pass, rows.stream().filter(Row::isDownload).toList(), arriving).run();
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
    Memory memory = pass.memory();
    for (Row row : rows) {
      if (row.step == Row.Step.PULL) {
        memory.expect(row.path, Memory.Doing.PULLING, row.brings(true) ? row.base : row.remote);
        Row parent = plan.rowOf(row.path.parent());
        if (parent != null
            && parent.file != null
            && parent.file.type() == Entry.Type.FOLDER
            && (parent.file.mode() & OWNER) != OWNER
            && unfinished.put(parent.path, parent) == null) {
          opened.put(parent.path, memory.all().getOrDefault(parent.path, Memory.Known.NOTHING));
          memory.put(parent.path, Memory.Known.NOTHING);
        }
      }
    }
    memory.save();
    for (Row row : unfinished.values()) {
      int mode = requireNonNull(row.file).mode() | OWNER;
      pass.locally(row, () -> Attributes.setMode(folder.requireUnchanged(row, false), mode));
    }
  }

  private void delete(Row row) throws IOException {
    Files.delete(folder.setAside(row, pass.isRacy(row)));
    pass.done(row, null, null);
    row.file = null;
  }

  private void makeFolder(Row row) throws IOException {
    if (folder.hasParentOf(row.path) && pass.locally(row, () -> folder.makeFolder(row.path))) {
      unfinished.put(row.path, row);
    }
  }

  private void update(Row row) throws IOException {
    if (requireNonNull(row.remote).isFolder()) {
      unfinished.put(row.path, row);
    } else {
      pass.locally(row, () -> finish(row, folder.requireUnchanged(row, pass.isRacy(row))));
    }
  }

  private void finish(Row row, Path local) throws IOException {
    Attributes.restore(local, requireNonNull(row.node));
    pass.done(row, row.remote, LocalFile.of(local, NOFOLLOW_LINKS));
  }

  /** A file whose new name cannot be had keeps its old one, and its folders stay. */
  private void move(Row from, Row to) throws IOException {
    if (!folder.hasParentOf(to.path) || !pass.locally(to, () -> rename(from, to))) {
      SyncPlan.addFoldersAbove(from.path, kept);
    }
  }

  private void rename(Row from, Row to) throws IOException {
    Path aside = folder.setAside(from, pass.isRacy(from));
    Path target;
    try {
      target = folder.replace(to, pass.isRacy(to), aside);
    } catch (IOException e) {
      LocalSide.install(aside, folder.pathOf(from.path));
      throw e;
    }
    pass.done(from, null, null);
    finish(to, target);
  }

  private void finishFolders() throws IOException {
    for (Row row : unfinished.descendingMap().values()) {
      Memory.Known before = opened.get(row.path);

      pass.locally(
          row,
          () -> {
            Path local = folder.pathToChange(row.path);
            if (!Files.isDirectory(local, NOFOLLOW_LINKS)) {
              throw new LocalSide.Changed();
            } else if (before == null || row.step == Row.Step.PULL_ATTRIBUTES) {
              finish(row, local);
            } else {
              Attributes.setMode(local, requireNonNull(row.file).mode());
              pass.memory().put(row.path, before);
            }
          });
    }
  }
}
