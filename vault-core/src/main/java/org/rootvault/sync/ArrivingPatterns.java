package org.rootvault.sync;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.rootvault.catalog.Node;
import org.rootvault.ignore.Ignores;
import org.rootvault.model.Entry;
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

  /** An ignore file, or the file that one is a link to, and the folder that it rules. */
  private record Arrival(Row row, VaultPath folder) {}

  private final Pass pass;
  private final SyncPlan plan;
  private final Scan scan;
  private final List<Arrival> arrivals = new ArrayList<>();
  private final Set<VaultPath> files;
  private final Set<VaultPath> folders;
  private Predicate<VaultPath> leftOut = path -> false;
  private boolean awaited;

  ArrivingPatterns(Pass pass, SyncPlan plan, Scan scan) {
    this.pass = pass;
    this.plan = plan;
    this.scan = scan;
    for (Row row : plan.rows(Row.Step.values())) {
      Node node = row.node;
      if (node == null || node.isFolder() || !row.holdsPatterns()) {
        continue;
      }
      if (row.step == Row.Step.PULL || row.step == Row.Step.CONFLICT) {
        arrivals.add(new Arrival(row, row.path.parent()));
      }
      Row target = node.type() == Entry.Type.LINK ? targetOf(node, plan) : null;
      if (target != null && target.step == Row.Step.PULL && target.brings(false)) {
        arrivals.add(new Arrival(target, row.path.parent()));
      }
    }
    this.files = arrivals.stream().map(arrival -> arrival.row.path).collect(Collectors.toSet());
    this.folders = arrivals.stream().map(Arrival::folder).collect(Collectors.toSet());
  }

  /** The row that a relative link names, not following further links. */
  private static @Nullable Row targetOf(Node link, SyncPlan plan) {
    String target = new String(link.linkTarget(), ISO_8859_1);
    if (target.startsWith("/")) {
      return null;
    }
    VaultPath path = link.path().parent();
    try {
      for (String name : target.split("/", -1)) {
        if (name.equals("..")) {
          path = path.parent();
        } else if (!name.isEmpty() && !name.equals(".")) {
          path = path.child(name.getBytes(ISO_8859_1));
        }
      }
    } catch (IllegalArgumentException noPathOfAVault) {
      return null;
    }
    return plan.rowOf(path);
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
        arrivals.stream()
            .anyMatch(file -> pass.hasSkipped(file.row.path) && row.path.startsWith(file.folder));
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
    for (Arrival arrival : arrivals) {
      if (arrival.row.done) {
        pass.askForAnother();
      } else if (pass.hasSkipped(arrival.row.path) && awaited) {
        pass.skip(arrival.folder, "is not uploaded without its " + Ignores.FILE, false);
      }
    }
  }
}
