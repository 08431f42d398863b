package org.rootvault.files;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.random.RandomGenerator;
import org.rootvault.crypto.MasterKey;
import org.rootvault.error.BusyException;
import org.rootvault.home.Home;
import org.rootvault.home.LocalDamageException;
import org.rootvault.model.Progress;
import org.rootvault.model.VaultPath;
import org.rootvault.rounds.Blocks;
import org.rootvault.rounds.OvertakenException;
import org.rootvault.rounds.Tuning;
import org.rootvault.rounds.Wiring;
import org.rootvault.transport.Timer;
import org.rootvault.transport.Workers;
import org.rootvault.wire.Id;

/**
 * Runs steps against the newest catalog, one at a time, and again when another device gets in first
 * or local state turns out damaged.
 *
 * <p>The lock covers the layer below and the index. It is never held while a caller's stream is
 * read or written, so a get may feed a put on the same vault.
 */
public final class Session {
  private static final int MOST_TRIES = 1000;
  private static final int COVER_ROUNDS_PER_BATCH = 32;

  /** A step that may be run several times, and publishes at most once. */
  interface Step<T> {
    T run(Catalog catalog) throws IOException;
  }

  /** A step with no result. */
  interface Act {
    void run(Catalog catalog) throws IOException;
  }

  /** Work with a result. */
  public interface Work<T> {
    T run() throws IOException;
  }

  /** Work with no result. */
  public interface Action {
    void run() throws IOException;
  }

  private final ReentrantLock lock = new ReentrantLock(true);
  private final Blocks blocks;
  private final Wiring wiring;
  private final KeyedIds ids;
  private final InstantSource clock;
  private final Duration staleness;
  private OptionalLong levelAt = OptionalLong.empty();
  private volatile boolean closed;

  /** {@code staleness} is how long after it has caught up a device may answer lookups by itself. */
  public Session(
      Blocks blocks, Wiring wiring, MasterKey master, InstantSource clock, Duration staleness) {
    this.clock = clock;
    this.staleness = staleness;
    this.blocks = blocks;
    this.wiring = wiring;
    this.ids = new KeyedIds(master);
  }

  Blocks blocks() {
    return blocks;
  }

  Home home() {
    return wiring.home();
  }

  Workers cores() {
    return wiring.cores();
  }

  /** Workers for what mostly waits, such as syncing files. */
  Workers waiters() {
    return wiring.network();
  }

  RandomGenerator random() {
    return wiring.random();
  }

  Tuning tuning() {
    return wiring.tuning();
  }

  KeyedIds ids() {
    return ids;
  }

  Timer timer() {
    return wiring.timer();
  }

  Instant now() {
    return clock.instant();
  }

  /** The same for a job and its repetition on this device. */
  Id idOfJob(byte[] source, VaultPath target) {
    return ids.idOfPut(blocks.deviceId(), source, target);
  }

  int blockSize() {
    return blocks.layout().blockSize();
  }

  Change newChange() throws IOException {
    return new Change(home().newSpool(), !blocks.layout().strict());
  }

  /** How many blocks a batch may have. Under cover, a write that must start again loses little. */
  int stagingLimit(int blockSize) throws IOException {
    int limit = wiring.stagingLimit(blockSize);
    int cover = blocks.coverAccesses();
    return cover == 0 ? limit : Math.min(limit, COVER_ROUNDS_PER_BATCH * cover);
  }

  /**
   * Looks at the index as it is, without a request unless this device has no state at all. What it
   * shows is only a hint: the step that publishes must look again.
   */
  <T> T peek(Progress progress, Step<T> step) throws IOException {
    giveWayToCover();
    acquire();
    try {
      if (blocks.hasState()) {
        return step.run(new Catalog(home().tables()));
      }
    } catch (LocalDamageException e) {
      blocks.wipe();
    } finally {
      lock.unlock();
    }
    return run(progress, step);
  }

  /** Runs a step that changes nothing, without a request if this device caught up a moment ago. */
  <T> T look(Progress progress, Step<T> step) throws IOException {
    if (!staleness.isZero()) {
      giveWayToCover();
    }
    acquire();
    try {
      if (levelAt.isPresent()
          && wiring.timer().nanos() - levelAt.getAsLong() < staleness.toNanos()
          && blocks.hasState()) {
        Catalog catalog = new Catalog(home().tables());
        if (catalog.position().changes() == Root.of(blocks.root()).changes()) {
          return step.run(catalog);
        }
      }
    } catch (LocalDamageException e) {
      blocks.wipe();
    } finally {
      lock.unlock();
    }
    return run(progress, step);
  }

  /** Whether {@link #look} may miss what other devices have committed. */
  boolean mayLag() {
    return !staleness.isZero();
  }

  void act(Progress progress, Act act) throws IOException {
    run(
        progress,
        catalog -> {
          act.run(catalog);
          return true;
        });
  }

  /**
   * Runs a step that makes a round. A put must know the vault before it reads its source, so on a
   * new device it catches up twice; the others do too, to look the same.
   */
  <T> T runRound(Progress progress, Step<T> step) throws IOException {
    peek(progress, Catalog::position);
    return run(progress, step);
  }

  <T> T run(Progress progress, Step<T> step) throws IOException {
    giveWayToCover();
    return retrying(
        () -> {
          blocks.requireFiles();
          boolean level = new JournalReader(blocks, home()).refresh(progress);
          blocks.save();
          new ResumePoint(this).discardIfStale();
          levelAt = OptionalLong.of(wiring.timer().nanos());
          return level ? Optional.of(step.run(new Catalog(home().tables()))) : Optional.empty();
        });
  }

  /** A step that began just before a slot would delay it, and so show that there is work. */
  private void giveWayToCover() throws IOException {
    if (blocks.isSlotNear()) {
      wiring.timer().sleep(Math.max(0, blocks.nanosToSlot()));
      idle();
    }
  }

  /** Under cover, fills the slot that is due, if any. */
  void idle() throws IOException {
    runOnLog(
        () -> {
          blocks.idle();
          return true;
        });
  }

  /** Waits a moment, while threads that a round has held up get through their short steps. */
  void awaitLull() {
    for (int looks = 0, quiet = 0; looks < 40 && quiet < 4; looks++) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(3));
      quiet = lock.isLocked() || lock.hasQueuedThreads() ? 0 : quiet + 1;
    }
  }

  boolean isOpen() {
    return !closed;
  }

  /** Runs work that needs the newest log but not the catalog. */
  public <T> T runOnLog(Work<T> work) throws IOException {
    return retrying(() -> Optional.of(work.run()));
  }

  private interface Try<T> {
    Optional<T> run() throws IOException;
  }

  private <T> T retrying(Try<T> attempt) throws IOException {
    acquire();
    try {
      blocks.beginOperation();
      boolean wiped = false;
      for (int tries = 0; tries < MOST_TRIES; tries++) {
        try {
          blocks.catchUp();
          Optional<T> result = attempt.run();
          if (result.isPresent()) {
            afterCommit(blocks::save);
            return result.get();
          }
        } catch (OvertakenException e) {
          // Nothing was published, and the next try starts from the newer log.
        } catch (LocalDamageException e) {
          blocks.wipe();
          if (wiped) {
            throw new IOException(e.getMessage() + ", again after it was rebuilt", e);
          }
          wiped = true;
        } catch (UncheckedIOException e) {
          rollback();
          throw e.getCause();
        } catch (IOException | RuntimeException | Error e) {
          rollback();
          throw e;
        }
      }
      throw new BusyException("other devices kept taking the turn first");
    } finally {
      lock.unlock();
    }
  }

  /** Updates local state for something that has happened, and must not be reported as failed. */
  void afterCommit(Action update) throws IOException {
    try {
      update.run();
    } catch (LocalDamageException e) {
      blocks.wipe();
    } catch (IOException | UncheckedIOException e) {
      rollback();
    }
  }

  private void rollback() {
    levelAt = OptionalLong.empty();
    blocks.rollback();
  }

  void requireOutsideStep() {
    if (lock.isHeldByCurrentThread()) {
      throw new IllegalStateException("a progress listener must not call the vault");
    }
  }

  private void acquire() throws IOException {
    requireOutsideStep();
    try {
      lock.lockInterruptibly();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
    if (closed) {
      lock.unlock();
      throw new IOException("the vault is closed");
    }
  }

  /** Waits for the step under way, and refuses any further one. */
  public void close() {
    lock.lock();
    try {
      closed = true;
    } finally {
      lock.unlock();
    }
  }
}
