package org.rootvault.sync;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.rootvault.disk.Attributes;
import org.rootvault.disk.LocalFile;
import org.rootvault.model.SyncReport;
import org.rootvault.model.VaultPath;

/** Renames the local entries that are in the way, so that the next pass sees ordinary changes. */
final class Conflicts {
  private final Pass pass;
  private final SyncPlan plan;
  private final String device;

  Conflicts(Pass pass, SyncPlan plan, Optional<String> deviceName) {
    this.pass = pass;
    this.plan = plan;
    this.device =
        deviceName
            .or(ConflictNames::hostName)
            .orElseGet(() -> pass.session().deviceId().toString().substring(0, 8));
  }

  private VaultPath copyOf(Row row) {
    boolean folder = requireNonNull(row.local).isFolder();
    for (int attempt = 1; ; attempt++) {
      byte[] name =
          ConflictNames.of(row.path.name(), folder, device, pass.session().now(), attempt);
      VaultPath copy = row.path.parent().child(name);
      if (plan.claim(copy)) {
        return copy;
      }
    }
  }

  /** Reports the conflicts, and takes them out of the plan. */
  void preview() {
    Set<VaultPath> conflicts = new HashSet<>();
    for (Row row : plan.rows(Row.Step.CONFLICT)) {
      conflicts.add(row.path);
      pass.report(row.report(SyncReport.Action.CONFLICT, requireNonNull(row.local), copyOf(row)));
    }
    plan.postpone(row -> SyncPlan.isWithin(row.path, conflicts));
  }

  /**
   * The local side of a conflict gives way, whatever it is. Returns whether anything was renamed.
   */
  boolean resolve() throws IOException {
    Set<VaultPath> stuck = new HashSet<>();
    List<Row> conflicts = plan.rows(Row.Step.CONFLICT);
    for (Row row : conflicts) {
      if (!pass.locally(row, () -> giveWay(row))) {
        stuck.add(row.path);
      }
    }
    plan.postpone(row -> SyncPlan.isWithin(row.path, stuck));
    boolean renamed = stuck.size() < conflicts.size() || respell();
    pass.folder().sync(pass.session().waiters());
    return renamed;
  }

  private void giveWay(Row row) throws IOException {
    // Under another name, a pattern that names this folder would no longer keep them out.
    if (plan.sheltersExcluded(row.path)) {
      throw new IOException("is no folder in the vault, and holds excluded files here; rename it");
    }
    VaultPath copy = copyOf(row);
    rename(row.path, copy);
    pass.report(row.report(SyncReport.Action.CONFLICT, requireNonNull(row.local), copy));
  }

  /** Renames each folder whose new name in the vault is, on this disk, the one that it has. */
  private boolean respell() throws IOException {
    Map<Object, Row> gone = new HashMap<>();
    for (Row row : plan.rows(Row.Step.PUSH, Row.Step.PULL)) {
      if (row.remote == null && row.base != null && row.base.isFolder() && row.file != null) {
        gone.put(requireNonNullElse(row.file.identity(), row), row);
      }
    }
    boolean any = false;
    for (Row row : gone.isEmpty() ? List.<Row>of() : plan.rows(Row.Step.PULL)) {
      Row old = row.brings(true) && row.file == null ? gone.remove(identityOf(row.path)) : null;
      if (old != null) {
        any |= pass.locally(row, () -> respell(old, row));
      }
    }
    return any;
  }

  private @Nullable Object identityOf(VaultPath path) {
    try {
      return LocalFile.of(pass.folder().pathOf(path), NOFOLLOW_LINKS).identity();
    } catch (IOException free) {
      return null;
    }
  }

  /** In two steps, since such a disk may take the rename for none. */
  private void respell(Row old, Row row) throws IOException {
    VaultPath between = copyOf(old);
    rename(old.path, between);
    rename(between, row.path);
    pass.report(old.report(SyncReport.Action.MOVE_LOCALLY, requireNonNull(row.remote), row.path));
  }

  private void rename(VaultPath from, VaultPath to) throws IOException {
    Path local = pass.folder().pathToChange(from);
    Path parent = requireNonNull(local.getParent());
    int mode = LocalFile.of(parent).mode();
    boolean readOnly = !Files.isWritable(parent);
    if (readOnly) {
      Attributes.setMode(parent, mode | 0200);
    }
    try {
      Files.move(local, pass.folder().pathOf(to));
    } finally {
      if (readOnly) {
        Attributes.setMode(parent, mode);
      }
    }
  }
}
