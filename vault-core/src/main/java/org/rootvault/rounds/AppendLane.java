package org.rootvault.rounds;

import java.io.IOException;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.rootvault.model.Lane;
import org.rootvault.oram.RootOram;
import org.rootvault.wire.Id;

/** Inserts new blocks along paths in reverse-lexicographic order, which no label has a part in. */
final class AppendLane {
  private AppendLane() {}

  static void write(
      Turn turn,
      Schedule schedule,
      Arrivals arrivals,
      @Nullable Bookmark resume,
      IntPredicate inUse,
      RandomGenerator random)
      throws IOException {
    RootOram oram = new RootOram(schedule.geometry(), random);
    for (int done = resume == null ? 0 : resume.cursor(), m;
        done < schedule.accesses();
        done += m) {
      m = schedule.roundAfter(done);
      Head head = turn.head();
      boolean last = done + m == schedule.accesses();
      int[] leaves = oram.evictionLeaves(head.evictions, Schedule.appendPaths(m));
      Bookmark bookmark =
          last
              ? null
              : new Bookmark(arrivals.write().id(), Lane.APPEND, Id.ZERO, done + m, new int[0]);
      Commit.Standing standing =
          arrivals.standing(head, last).plus(leaves.length, 0).withBookmark(bookmark);
      RoundPlan plan = new RoundPlan(schedule.geometry(), leaves, m, standing);
      plan.inUse = inUse;
      arrivals.addTo(plan, schedule.accesses() - done, oram);
      turn.runWrite(plan);
    }
  }
}
