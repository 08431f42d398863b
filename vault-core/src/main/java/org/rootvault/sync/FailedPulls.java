package org.rootvault.sync;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.rootvault.model.Outcome;
import org.rootvault.model.VaultPath;
import org.rootvault.transport.Timer;

/**
 * What a watch could not bring to local disk. Trying makes events in the folder and may cost
 * rounds, so it is not tried at every run, but when either side has changed it or some time has
 * passed.
 */
final class FailedPulls {
  private static final Duration PAUSE = Duration.ofMinutes(5);

  private record Failure(
      Outcome.Skipped skip, Shape.@Nullable Content local, @Nullable Shape remote, long nanos) {}

  private final Timer timer;
  private final Map<VaultPath, Failure> failures = new HashMap<>();

  FailedPulls(Timer timer) {
    this.timer = timer;
  }

  private static Shape.@Nullable Content localOf(Row row) {
    return row.local == null ? null : row.local.content();
  }

  /** Takes those of the rows that the last pass of a run has skipped. */
  void note(List<Row> pulled, List<Outcome.Skipped> skipped) {
    Map<VaultPath, Outcome.Skipped> byPath = new HashMap<>();
    skipped.forEach(skip -> byPath.put(skip.path(), skip));
    for (Row row : pulled) {
      Outcome.Skipped skip = byPath.get(row.path);
      if (skip != null) {
        failures.put(row.path, new Failure(skip, localOf(row), row.remote, timer.nanos()));
      }
    }
  }

  /** Takes them out of a plan, and skips them as before. */
  void postpone(SyncPlan plan, Pass pass) {
    failures
        .entrySet()
        .removeIf(
            failure -> {
              Row row = plan.rowOf(failure.getKey());
              return row == null
                  || !Objects.equals(localOf(row), failure.getValue().local)
                  || !Objects.equals(row.remote, failure.getValue().remote)
                  || timer.nanos() - failure.getValue().nanos > PAUSE.toNanos();
            });
    failures.forEach((path, old) -> pass.skip(path, old.skip.reason(), old.skip.damaged()));
    plan.postpone(row -> row.isPulled() && SyncPlan.isWithin(row.path, failures.keySet()));
  }
}
