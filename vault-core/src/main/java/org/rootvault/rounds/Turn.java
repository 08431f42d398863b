package org.rootvault.rounds;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Set;
import org.rootvault.home.LocalDamageException;
import org.rootvault.model.Progress;
import org.rootvault.oram.Geometry;
import org.rootvault.oram.RootOram;
import org.rootvault.store.StoreException;
import org.rootvault.transport.Transfers;
import org.rootvault.transport.Workers;
import org.rootvault.wire.Id;

/**
 * The rounds of one operation, from waiting for the turn to tidying up.
 *
 * <p>The turn is kept from round to round. If it is lost, a read starts again just as a write must,
 * so the provider cannot tell them apart by that either.
 */
final class Turn {
  private final Device device;
  private final Wiring wiring;
  private final Progress progress;
  private final Workers.Tick tick;
  private boolean collect;

  Turn(Device device, Progress progress, long expectedBytes) {
    this.device = device;
    this.wiring = device.wiring();
    this.progress = progress;
    Workers.Tick meter = meter(wiring, progress, expectedBytes);
    this.tick =
        () -> {
          device.log().beat();
          meter.tick();
        };
  }

  static Workers.Tick meter(Wiring wiring, Progress progress, long expectedBytes) {
    long start = wiring.bytesMoved().getAsLong();
    return () -> {
      long done = wiring.bytesMoved().getAsLong() - start;
      progress.advanced(Progress.Stage.TRANSFERRING, done, Math.max(done, expectedBytes));
    };
  }

  Head head() {
    return device.head();
  }

  private void await() throws IOException {
    device.turns().await(progress);
    Head head = head();
    collect =
        !head.holder.equals(Id.ZERO)
            || (head.committer.equals(device.anchor().device()) && !device.replica().isTidied());
  }

  /**
   * Takes the turn, and raises k to that of {@code geometry}.
   *
   * @throws OvertakenException after it has finished an interrupted round, which may have grown the
   *     tree
   */
  void begin(Geometry geometry) throws IOException {
    await();
    Body.Intent interrupted = head().binding;
    if (interrupted != null) {
      run(again(interrupted));
      end();
      throw new OvertakenException();
    }
    if (Schedule.needsReshape(head(), geometry)) {
      reshape(geometry);
    }
  }

  /** The same paths and the same blocks remapped; what the round was to write is discarded. */
  private RoundPlan again(Body.Intent intent) {
    RoundPlan plan =
        new RoundPlan(
            intent.geometry(), intent.leaves(), intent.leaves().length, Commit.Standing.of(head()));
    plan.binding = true;
    plan.noteBytes = plan.accesses * head().layout.noteBytesPerAccess();
    RootOram oram = new RootOram(intent.geometry(), wiring.random());
    plan.remapped =
        oram.access(intent.reads(), intent.reads().length, device.replica()::position).labels();
    return plan;
  }

  private void reshape(Geometry geometry) throws IOException {
    RoundPlan plan = new RoundPlan(geometry, new int[0], 0, Commit.Standing.of(head()));
    plan.spilling = RoundPlan.Spilling.WHOLE;
    run(plan);
  }

  /** Gives up the lost objects, and writes the stash, the state and the log's base anew. */
  void repair(Set<Names.Bucket> lost) throws IOException {
    await();
    Body.Intent interrupted = head().binding;
    RoundPlan plan =
        interrupted != null
            ? again(interrupted)
            : new RoundPlan(head().geometry, new int[0], 0, Commit.Standing.of(head()));
    plan.spilling = RoundPlan.Spilling.WHOLE;
    plan.lost = lost;
    run(plan);
    new Collector(device).collect();
  }

  void run(RoundPlan plan) throws IOException {
    Round round = prepare(plan);
    round.commit();
    deleteSuperseded(round);
  }

  private Round prepare(RoundPlan plan) throws IOException {
    Round round = new Round(device, plan, tick);
    collect |= round.prepare();
    return round;
  }

  /** Runs the round that publishes a write. Once its commit has landed, nothing fails the write. */
  void publish(RoundPlan plan) throws IOException {
    Round round = prepare(plan);
    try {
      round.commit();
    } catch (LocalDamageException e) {
      device.wipe();
      device.log().catchUp();
      if (!device.log().hasLanded(requireNonNull(device.log().attempted()))) {
        throw new OvertakenException();
      }
    } catch (StoreException e) {
      throw new StoreException(
          e.kind(), e.getMessage() + "; the change may or may not have been made", e);
    }
    try {
      deleteSuperseded(round);
    } catch (LocalDamageException e) {
      device.wipe();
      device.log().catchUp();
    }
  }

  /** What cannot be deleted now is collected later. */
  private void deleteSuperseded(Round round) {
    try {
      Transfers.delete(wiring.store(), round.superseded(), wiring.network());
      device.spillFiles().delete(round.superseded());
      if (!collect) {
        device.replica().setTidied();
      }
    } catch (IOException e) {
      collect = true;
    }
  }

  private Geometry nextShape() {
    return Schedule.grown(head(), head().geometry.depth());
  }

  /** Does what the operation does not depend on; the next one takes up whatever fails here. */
  void end() {
    try {
      while (head().holder.equals(Id.ZERO) && !nextShape().equals(head().geometry)) {
        reshape(nextShape());
      }
      if (collect) {
        new Collector(device).collect();
        device.replica().setTidied();
      }
    } catch (IOException e) {
      // The operation itself has succeeded.
    }
  }
}
