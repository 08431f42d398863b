package org.rootvault.sync;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.rootvault.catalog.Stamp;
import org.rootvault.disk.Failures;
import org.rootvault.disk.LocalFile;
import org.rootvault.files.CatalogSession;
import org.rootvault.files.KeyedIds;
import org.rootvault.files.Session;
import org.rootvault.model.Entry;
import org.rootvault.model.Outcome;
import org.rootvault.model.Progress;
import org.rootvault.model.SyncReport;
import org.rootvault.model.VaultPath;
import org.rootvault.rounds.Layout;
import org.rootvault.transport.Workers;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/** One look at both sides of a sync, and the changes that follow from it. */
final class Pass {
  /** An edit within this time of the one before may leave even the time of change as it was. */
  private static final Duration CLOCK_GRAIN = Duration.ofSeconds(2);

  private final CatalogSession session;
  private final Memory memory;
  private final LocalSide folder;
  private final VaultPath top;
  private final Layout layout;
  private final Progress progress;
  private final Instant began;
  private final Map<VaultPath, SyncReport.Step> steps = new TreeMap<>();
  private final Map<VaultPath, Outcome.Skipped> skipped = new TreeMap<>();
  private boolean outdated;
  private boolean blocked;

  Pass(
      CatalogSession session,
      Memory memory,
      Path root,
      VaultPath top,
      Layout layout,
      Progress progress) {
    this.session = session;
    this.memory = memory;
    this.folder = new LocalSide(root, top, session.ids(), layout.blockSize());
    this.top = top;
    this.layout = layout;
    this.progress = progress;
    this.began = session.now();
  }

  CatalogSession session() {
    return session;
  }

  Memory memory() {
    return memory;
  }

  LocalSide folder() {
    return folder;
  }

  VaultPath top() {
    return top;
  }

  KeyedIds ids() {
    return session.ids();
  }

  int pieceSize() {
    return layout.blockSize();
  }

  boolean isStrict() {
    return layout.strict();
  }

  Progress progress() {
    return progress;
  }

  /** Stands for a file's content for as long as it stays the same; zero if it cannot yet. */
  Id statOf(LocalFile file) {
    Instant changed = file.changed();
    if (file.type() != Entry.Type.FILE
        || changed == null
        || changed.isAfter(began.minus(CLOCK_GRAIN))) {
      return Id.ZERO;
    }
    Encoder out = Stamp.encodeTime(changed, Stamp.encodeTime(file.modified(), new Encoder()));
    out.i64(file.size()).raw(String.valueOf(file.identity()).getBytes(UTF_8));
    return ids().idOf(out.toBytes(), 0);
  }

  boolean isRacy(Row row) {
    return row.file != null && statOf(row.file).equals(Id.ZERO);
  }

  /** Remembers that both sides have this; null if neither has anything. */
  void remember(Row row, @Nullable Shape shape, @Nullable LocalFile file) {
    Memory.Seen seen =
        shape == null || file == null
            ? null
            : new Memory.Seen(file.mode(), file.modified(), statOf(file));
    memory.put(row.path, new Memory.Known(shape, seen, Memory.Doing.NOTHING, null));
  }

  /** Remembers a row whose step is made, or the half of it that takes something away. */
  void done(Row row, @Nullable Shape shape, @Nullable LocalFile file) {
    remember(row, shape, file);
    if (shape != null || row.result() == null) {
      row.done = true;
      SyncPlan.describe(row).ifPresent(this::report);
    }
  }

  void report(SyncReport.Step step) {
    steps.put(step.path(), step);
  }

  synchronized void skip(VaultPath path, String reason, boolean damaged) {
    skipped.put(path, new Outcome.Skipped(path, reason, damaged));
  }

  /** Skips what another pass may well be able to do. */
  synchronized void retry(VaultPath path, String reason) {
    skip(path, reason, false);
    outdated = true;
  }

  synchronized void askForAnother() {
    outdated = true;
  }

  synchronized boolean hasSkipped(VaultPath path) {
    return skipped.containsKey(path);
  }

  /** Changes local disk, or else skips the row and returns false. */
  boolean locally(Row row, Session.Action action) throws IOException {
    try {
      action.run();
      return true;
    } catch (IOException e) {
      refuse(row, e);
      return false;
    }
  }

  /** Skips a row whose change local disk has refused. A full disk fails the sync. */
  void refuse(Row row, IOException cause) throws IOException {
    if (cause instanceof LocalSide.Changed || cause instanceof NoSuchFileException) {
      retry(row.path, "changed while it was synced");
    } else if (cause instanceof FileAlreadyExistsException) {
      // It has just appeared, or it is another name that this disk does not tell apart.
      skip(row.path, Failures.NAME_TAKEN, false);
      synchronized (this) {
        blocked = true;
      }
    } else {
      Workers.requireUninterrupted();
      if (Failures.isDiskFull(cause)) {
        throw Failures.at(folder.pathOf(top), cause);
      }
      skip(row.path, Failures.reasonOf(cause), false);
    }
  }

  /** Whether another pass could do more. {@code first} says that none has come before this one. */
  synchronized boolean wantsAnother(boolean first) {
    return outdated || (blocked && (first || !steps.isEmpty()));
  }

  Collection<SyncReport.Step> steps() {
    return steps.values();
  }

  synchronized List<Outcome.Skipped> skipped() {
    return List.copyOf(skipped.values());
  }
}
