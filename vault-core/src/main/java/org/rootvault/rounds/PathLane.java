package org.rootvault.rounds;

import java.io.IOException;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.rootvault.oram.RootOram;

/** Reads or writes by the paper's accesses. The provider cannot tell which of the two it sees. */
final class PathLane {
  private final Device device;
  private final Turn turn;
  private final Schedule schedule;
  private final IntPredicate inUse;
  private final RootOram oram;

  PathLane(Device device, Turn turn, Schedule schedule, IntPredicate inUse) {
    this.device = device;
    this.turn = turn;
    this.schedule = schedule;
    this.inUse = inUse;
    this.oram = new RootOram(schedule.geometry(), device.wiring().random());
  }

  void read(Read read) throws IOException {
    int padding = schedule.accesses() - read.addresses().length;
    for (int done = 0, m; done < schedule.accesses(); done += m) {
      m = schedule.roundAfter(done);
      int[] addresses =
          Arrays.copyOfRange(
              read.addresses(), Math.max(0, done - padding), Math.max(0, done + m - padding));
      RootOram.Accesses accesses = oram.access(addresses, m, device.replica()::position);
      Head head = turn.head();
      boolean continues = done + m < schedule.accesses();
      RoundPlan plan =
          plan(
              accesses.leaves(),
              new Commit.Standing(
                  head.extents,
                  head.root,
                  continues,
                  0,
                  new byte[0],
                  head.evictions,
                  head.accesses + m,
                  null));
      plan.remapped = accesses.labels();
      plan.read = read;
      turn.run(plan);
    }
  }

  void write(Arrivals arrivals) throws IOException {
    byte[] note = arrivals.write().note();
    long perAccess = turn.head().layout.noteBytesPerAccess();
    for (int done = 0, m; done < schedule.accesses(); done += m) {
      m = schedule.roundAfter(done);
      Head head = turn.head();
      boolean last = done + m == schedule.accesses();
      int from = (int) Math.min(note.length, done * perAccess);
      byte[] share =
          Arrays.copyOfRange(note, from, (int) Math.min(note.length, (done + m) * perAccess));
      // A new block's path is as fresh as padding's, also when it replaces a block.
      int[] leaves = oram.access(new int[0], m, device.replica()::position).leaves();
      RoundPlan plan =
          plan(
              leaves,
              new Commit.Standing(
                  arrivals.extents(last),
                  arrivals.root(last),
                  !last,
                  from,
                  share,
                  head.evictions,
                  head.accesses + m,
                  null));
      arrivals.addTo(plan, schedule.accesses() - done, oram);
      if (last) {
        turn.publish(plan);
      } else {
        turn.run(plan);
      }
    }
  }

  private RoundPlan plan(int[] leaves, Commit.Standing standing) {
    RoundPlan plan = new RoundPlan(schedule.geometry(), leaves, leaves.length, standing);
    plan.binding = true;
    plan.noteBytes = leaves.length * turn.head().layout.noteBytesPerAccess();
    plan.inUse = inUse;
    return plan;
  }
}
