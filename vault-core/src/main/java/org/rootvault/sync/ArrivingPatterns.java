package org.rootvault.sync;

import java.util.Set;
import java.util.stream.Collectors;
import org.rootvault.ignore.Ignores;
import org.rootvault.model.VaultPath;

/**
 * The ignore files that a pass is about to bring to local disk. They may exclude anything in their
 * folders, so until they are here nothing there is uploaded, replaced, deleted or renamed, be it to
 * a conflict copy that they would no longer match.
 */
final class ArrivingPatterns {
  private final SyncPlan plan;
  private final Set<VaultPath> files;
  private final Set<VaultPath> folders;
  private boolean awaited;

  ArrivingPatterns(SyncPlan plan) {
    this.plan = plan;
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
                    || (isAffected(row) && (row.isPushed() || mayKeepLocalFile(row))));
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

  /** After the pull: asks for the pass that does what has waited, or says why none can. */
  void conclude(Pass pass) {
    if (!awaited) {
      return;
    }
    for (VaultPath file : files) {
      if (pass.hasSkipped(file)) {
        pass.skip(file.parent(), "is not uploaded without its " + Ignores.FILE, false);
      } else if (plan.rowOf(file) != null) {
        pass.askForAnother();
      }
    }
  }
}
