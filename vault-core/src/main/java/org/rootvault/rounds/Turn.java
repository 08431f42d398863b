package org.rootvault.rounds;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Set;
import org.rootvault.error.NewerFormatException;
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
  private static final String UNKNOWN_OUTCOME = "; the change may or may not have been made";

  /** Ten accesses at 0.1 fit a budget of 1, whatever floating point makes of their sum. */
  private static final double ROUNDING = 1e-12;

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
    device.waiting().await(progress);
    Head head = head();
    collect =
        !head.holder.equals(Id.ZERO)
            || (head.committer.equals(device.anchor().device()) && !device.replica().isTidied());
  }

  /**
   * Takes the turn for so many path accesses, and raises k to that of {@code geometry}.
   *
   * @throws OvertakenException after it has finished an interrupted round, which may have grown the
   *     tree, or has redrawn the labels because the accesses would pass the privacy budget
   */
  void begin(Geometry geometry, int accesses) throws IOException {
    await();
    Head head = head();
    if (head.binding != null) {
      run(again(head.binding));
      end();
      throw new OvertakenException();
    }
    Ledger after = head.ledger.after(accesses, geometry);
    if (after.spent() > Math.max(head.ledger.spent(), head.layout.budget() * (1 + ROUNDING))) {
      Rewrite.requireFewPasses(wiring, head);
      Geometry now = head.geometry;
      rewrite(
          RewritePlan.keeping(
              head,
              head.layout,
              new Geometry(now.depth(), now.subtreeBits(), now.bucketSize(), 0),
              true));
      throw new OvertakenException();
    }
    if (Schedule.needsLift(head(), geometry)) {
      lift(geometry);
    }
  }

  /** The same paths and the same blocks remapped; what the round was to write is discarded. */
  private RoundPlan again(Body.Intent intent) {
    RoundPlan plan =
        RoundPlan.ofPaths(
            head(),
            intent.geometry(),
            intent.leaves(),
            intent.leaves().length,
            Commit.Standing.of(head()));
    RootOram oram = new RootOram(intent.geometry(), wiring.random());
    plan.remapped =
        oram.access(intent.reads(), intent.reads().length, device.replica()::position).labels();
    plan.descent = head().layout.blocks() > 0 ? Descent.finishing(head(), oram) : null;
    return plan;
  }

  /** Raises k, which lifts the top of the tree into the stash. */
  private void lift(Geometry geometry) throws IOException {
    run(RoundPlan.ofStash(head(), geometry));
  }

  /** Replaces the whole tree, and ends the turn. */
  void rewrite(RewritePlan plan) throws IOException {
    publish(new Rewrite(device, plan, tick));
    endWrite();
  }

  /** Gives up the lost objects, and writes the stash, the state and the log's base anew. */
  void repair(Set<Names.Bucket> lost) throws IOException {
    await();
    Body.Intent interrupted = head().binding;
    RoundPlan plan =
        interrupted != null ? again(interrupted) : RoundPlan.ofStash(head(), head().geometry);
    plan.spilling = RoundPlan.Spilling.WHOLE;
    plan.lost = lost;
    run(plan);
    new Collector(device).collect();
  }

  void run(RoundPlan plan) throws IOException {
    Round round = new Round(device, plan, tick);
    collect |= round.prepare();
    round.commit();
    deleteSuperseded(round);
  }

  /** Runs any round of a write. The one that gives up the turn publishes it. */
  void runWrite(RoundPlan plan) throws IOException {
    if (plan.standing.continues()) {
      run(plan);
    } else {
      publish(plan);
    }
  }

  /** Runs the round that publishes a write. Once its commit has landed, nothing fails the write. */
  void publish(RoundPlan plan) throws IOException {
    publish(new Round(device, plan, tick));
  }

  private void publish(Attempt round) throws IOException {
    collect |= round.prepare();
    try {
      round.commit();
    } catch (LocalDamageException e) {
      device.wipe();
      device.log().catchUp();
      if (!device.log().hasLanded(requireNonNull(device.log().attempted()))) {
        throw new OvertakenException();
      }
    } catch (StoreException e) {
      throw new StoreException(e.kind(), e.getMessage() + UNKNOWN_OUTCOME, e);
    } catch (NewerFormatException e) {
      throw (IOException) new NewerFormatException(e.getMessage() + UNKNOWN_OUTCOME).initCause(e);
    }
    try {
      deleteSuperseded(round);
    } catch (LocalDamageException e) {
      device.wipe();
      device.log().catchUp();
    }
  }

  /** What cannot be deleted now is collected later. */
  private void deleteSuperseded(Attempt round) {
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
        lift(nextShape());
      }
      if (collect) {
        new Collector(device).collect();
        device.replica().setTidied();
      }
    } catch (IOException e) {
      // The operation itself has succeeded.
    }
  }

  /** Ends a write that is published, and that damage to local state must not have made again. */
  void endWrite() throws IOException {
    try {
      end();
    } catch (LocalDamageException e) {
      device.wipe();
    }
  }
}
