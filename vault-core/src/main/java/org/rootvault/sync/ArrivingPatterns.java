package org.rootvault.sync;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.rootvault.ignore.Ignores;
import org.rootvault.model.VaultPath;

/**
 * The ignore files that a pass is about to bring to local disk. They may exclude anything in their
 * folders, so until they are here nothing there is uploaded, replaced, deleted or renamed, be it to
 * a conflict copy that they would no longer match.
 *
 * <p>Downloads do not wait for another pass, whose rounds would show that patterns had changed.
 * They are fetched with the patterns, and only replace a local file once those are in place.
 */
final class ArrivingPatterns {
  /** Looks at the local folder as it is now. */
  interface Scan {
    Comparison run() throws IOException;
  }

  private final Pass pass;
  private final SyncPlan plan;
  private final Scan scan;
  private final Set<VaultPath> files;
  private final Set<VaultPath> folders;
  private Predicate<VaultPath> leftOut = path -> false;
  private boolean awaited;

  ArrivingPatterns(Pass pass, SyncPlan plan, Scan scan) {
    this.pass = pass;
    this.plan = plan;
    this.scan = scan;
    this.files =
        plan.rows(Row.Step.PULL, Row.Step.CONFLICT).stream()
            .filter(row -> row.holdsPatterns() && row.remote != null && !row.remote.isFolder())
            .map(row -> row.path)
            .collect(Collectors.toSet());
    this.folders = files.stream().map(VaultPath::parent).collect(Collectors.toSet());
  }

  /** Takes what must wait for them out of the plan. */
  void postpone() {
    Set<VaultPath> conflicts =
        plan.rows(Row.Step.CONFLICT).stream()
            .filter(row -> isAffected(row) && !makesWay(row))
            .map(row -> row.path)
            .collect(Collectors.toSet());
    awaited =
        plan.postpone(
            row ->
                (SyncPlan.isWithin(row.path, conflicts) && !isSource(row))
                    || (isAffected(row)
                        && (row.isPushed() || (mayKeepLocalFile(row) && !row.isDownload()))));
  }

  boolean include(Row row) {
    return files.contains(row.path);
  }

  /** Call it when the files have their names, and before any other download is begun. */
  void arrived() throws IOException {
    if (files.isEmpty()) {
      return;
    }
    try {
      leftOut = scan.run()::leavesOut;
    } catch (FileSystemException unusableAtTheTop) {
      // They may be a link to a file that is yet to come. If not, the next pass says what is wrong.
      leftOut = path -> true;
    }
  }

  /** Whether a download must be dropped, since the patterns leave the local file out, or might. */
  boolean spare(Row row) {
    if (!isAffected(row) || !mayKeepLocalFile(row)) {
      return false;
    }
    boolean unknown =
        files.stream()
            .anyMatch(file -> pass.hasSkipped(file) && row.path.startsWith(file.parent()));
    awaited |= unknown;
    return unknown || leftOut.test(row.path);
  }

  private boolean isAffected(Row row) {
    return SyncPlan.isWithin(row.path.parent(), folders);
  }

  /** Whether one of the files needs the row's place, and so cannot be waited for. */
  private boolean makesWay(Row row) {
    return SyncPlan.isWithin(row.path, files);
  }

  /** Whether one of the files arrives by the row's rename. */
  private boolean isSource(Row row) {
    return row.partner != null && files.contains(row.partner.path);
  }

  /** Whether the row would take a local file away, and none of the files needs it to. */
  private boolean mayKeepLocalFile(Row row) {
    return row.step == Row.Step.PULL
        && row.local != null
        && !row.local.isFolder()
        && !row.brings(true)
        && !makesWay(row)
        && !isSource(row);
  }

  /** After the pull: asks for a pass under the new patterns, or says why none can be made. */
  void conclude() {
    for (VaultPath file : files) {
      if (!pass.hasSkipped(file) && plan.rowOf(file) != null) {
        pass.askForAnother();
      } else if (pass.hasSkipped(file) && awaited) {
        pass.skip(file.parent(), "is not uploaded without its " + Ignores.FILE, false);
      }
    }
  }
}
