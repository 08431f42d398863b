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
      Commit.Standing standing =
          Commit.Standing.of(head).continuing(done + m < schedule.accesses());
      RoundPlan plan = RoundPlan.ofPaths(head, schedule.geometry(), accesses.leaves(), m, standing);
      plan.inUse = inUse;
      plan.remapped = accesses.labels();
      plan.read = read;
      turn.run(plan);
    }
  }

  void write(Arrivals arrivals) throws IOException {
    for (int done = 0, m; done < schedule.accesses(); done += m) {
      m = schedule.roundAfter(done);
      RoundPlan plan =
          arrivals.pathRound(turn.head(), schedule.geometry(), oram, done, m, schedule.accesses());
      plan.inUse = inUse;
      turn.runWrite(plan);
    }
  }
}
