package org.rootvault.rounds;

import java.io.IOException;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.rootvault.crypto.ObjectKey;
import org.rootvault.crypto.Sealer;
import org.rootvault.error.IntegrityException;
import org.rootvault.error.RollbackException;
import org.rootvault.home.LocalDamageException;
import org.rootvault.model.Estimate;
import org.rootvault.model.Lane;
import org.rootvault.model.Progress;
import org.rootvault.model.VaultInfo;
import org.rootvault.model.VaultSettings;
import org.rootvault.oram.Family;
import org.rootvault.oram.Geometry;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.wire.Id;

/**
 * The vault's blocks, as one device sees them.
 *
 * <p>A caller catches up, plans against {@link #root}, and then reads or writes. If another device
 * gets in between, that throws {@link OvertakenException}, and the caller starts again.
 */
public final class Blocks {
  private final Device device;
  private final Wiring wiring;

  public Blocks(Wiring wiring) throws IOException {
    this.wiring = wiring;
    this.device = Device.of(wiring);
  }

  /** Whether the store holds any log or tree. */
  public static boolean existIn(ObjectStore store) throws IOException {
    return !store.list(Names.RECORDS, "", 1).isEmpty() || !store.list(Names.TREE, "", 1).isEmpty();
  }

  /** Creates record 0, which makes the vault exist. Returns false if another vault's is there. */
  public static boolean begin(ObjectStore store, Sealer sealer, VaultSettings settings)
      throws IOException {
    Layout layout = Layout.of(settings);
    Body genesis = new Body.Genesis(layout, layout.firstGeometry(settings));
    byte[] sealed = Link.seal(sealer, 0, Id.ZERO, Id.ZERO, Base.GENESIS, genesis);
    String key = Names.record(0);
    if (!(layout.singleDevice()
        ? Log.putIfAbsent(store, key, sealed)
        : store.create(key, sealed))) {
      return false;
    }
    Link link = Link.open(sealer, 0, sealed);
    if (!Listing.of(store, 0).endsWith(link.mark())) {
      return false;
    }
    store.put(link.mirror(), sealed);
    return true;
  }

  /** Starts an operation, which may wait for other devices for as long as the wiring allows. */
  public void beginOperation() {
    device.turns().reset();
  }

  public void catchUp() throws IOException {
    device.log().catchUp();
  }

  public Layout layout() {
    return device.head().layout;
  }

  /** What the last write published; empty before the first. */
  public byte[] root() {
    return device.head().root;
  }

  /** Removes and returns the oldest note that has come with the log, if any. */
  public byte @Nullable [] takeNote() {
    return device.replica().notes().take();
  }

  /** The id of the write that would resume where it was interrupted, if any. */
  public @Nullable Id resumable() {
    Bookmark bookmark = device.head().bookmark;
    return bookmark == null || device.head().binding != null ? null : bookmark.write();
  }

  /**
   * Reads by the cheapest lane. Where no round can be finished, because an object is damaged or the
   * store takes no writes, it scans. That may catch up, so the root may be newer afterwards.
   *
   * @param inUse whether the present root uses an address
   */
  public void read(Read read, IntPredicate inUse, Progress progress) throws IOException {
    Schedule schedule = Schedule.forRead(device.head(), wiring.tuning(), read.addresses().length);
    if (schedule.lane() != Lane.SCAN) {
      try {
        Turn turn = turn(schedule, progress);
        turn.begin(schedule.geometry());
        new PathLane(
                device,
                turn,
                schedule,
                address ->
                    Arrays.binarySearch(read.addresses(), address) >= 0 || inUse.test(address))
            .read(read);
        turn.end();
        return;
      } catch (RollbackException e) {
        throw e;
      } catch (IntegrityException damaged) {
        catchUp();
      } catch (StoreException e) {
        boolean readOnly = e.kind() == StoreException.Kind.DENIED && !layout().strict();
        if (!readOnly && e.kind() != StoreException.Kind.FULL) {
          throw e;
        }
        catchUp();
      }
    }
    scan(read, progress).run(false);
  }

  /** Returns once the write is published and durable. */
  public void write(Write write, IntPredicate inUse, Progress progress) throws IOException {
    Head head = device.head();
    Arrivals arrivals = new Arrivals(head, write);
    Bookmark resume = write.id().equals(resumable()) ? head.bookmark : null;
    Schedule schedule =
        resume != null
            ? Schedule.resuming(head, wiring.tuning(), resume, arrivals.size())
            : Schedule.forWrite(
                head, wiring.tuning(), arrivals.size(), write.note().length, arrivals.total());
    IntPredicate kept = address -> arrivals.contains(address) || inUse.test(address);
    Turn turn = turn(schedule, progress);
    turn.begin(schedule.geometry());
    switch (schedule.lane()) {
      case SWEEP ->
          new SweepLane(turn, schedule, arrivals, resume, wiring.random()).write(kept, wiring);
      case APPEND -> AppendLane.write(turn, schedule, arrivals, resume, kept, wiring.random());
      case PATH, SCAN -> new PathLane(device, turn, schedule, kept).write(arrivals);
    }
    try {
      turn.end();
    } catch (LocalDamageException e) {
      device.wipe();
    }
  }

  public Estimate estimateRead(int blocks) throws IOException {
    return estimate(Schedule.forRead(device.head(), wiring.tuning(), blocks));
  }

  public Estimate estimateWrite(Write write) throws IOException {
    Arrivals arrivals = new Arrivals(device.head(), write);
    return estimate(
        Schedule.forWrite(
            device.head(),
            wiring.tuning(),
            arrivals.size(),
            write.note().length,
            arrivals.total()));
  }

  private Estimate estimate(Schedule schedule) throws IOException {
    Head head = device.head();
    Estimate cost = schedule.cost(head, wiring.tuning());
    SpillFiles files = device.spillFiles();
    return new Estimate(
        cost.lane(),
        0,
        cost.gets() + files.lackingKeys(head.spills).size(),
        cost.puts(),
        cost.bytesDown() + files.lackingBytes(head.spills),
        cost.bytesUp());
  }

  private Turn turn(Schedule schedule, Progress progress) throws IOException {
    Estimate cost = estimate(schedule);
    return new Turn(device, progress, cost.bytesDown() + cost.bytesUp());
  }

  private Scan scan(Read read, Progress progress) throws IOException {
    return new Scan(
        device,
        read,
        Turn.meter(wiring, progress, estimate(Schedule.scan(device.head())).bytesDown()));
  }

  /** Reads by a scan that trusts no copy on this device, and verifies the log too. */
  public Findings verify(Read read, Progress progress) throws IOException {
    Scan scan = scan(read, progress);
    scan.run(true);
    Findings findings = scan.findings();
    LogAudit.run(device, findings);
    return findings;
  }

  /** Makes the vault do without the damaged objects. The blocks in them are gone for good. */
  public void repair(Findings findings, Progress progress) throws IOException {
    new Turn(device, progress, 0).repair(findings.lostBuckets());
  }

  /** The wrapped key that was doomed last, or 0. */
  public long revokedKey() {
    return device.head().revokedKey;
  }

  /** Dooms a wrapped key. The one doomed before it must be gone from the store. */
  public void revoke(long key, Progress progress) throws IOException {
    device.turns().await(progress);
    device.log().append(new Body.Revocation(key));
  }

  public VaultInfo.Tree tree() {
    Head head = device.head();
    Geometry geometry = head.geometry;
    Layout layout = head.layout;
    long stored =
        (long) head.writtenBuckets * Buckets.objectSize(head)
            + (long) head.spillSlots() * (layout.blockSize() + ObjectKey.TAG);
    long stash =
        head.spills.stream()
            .flatMapToInt(spill -> Arrays.stream(spill.slots().addresses()))
            .filter(address -> address != Address.NONE)
            .count();
    return new VaultInfo.Tree(
        layout.blockSize(),
        geometry.depth(),
        geometry.subtreeBits(),
        geometry.bucketSize(),
        layout.family().capacity(geometry.depth()),
        stored,
        (int) stash,
        layout.stashCap(geometry),
        layout.family() == Family.PAPER);
  }

  public VaultInfo.Privacy privacy() {
    Head head = device.head();
    return new VaultInfo.Privacy(
        head.geometry.epsilon(), head.layout.strict(), head.accesses, head.overflows);
  }

  /** Commits the local tables. */
  public void save() {
    device.replica().save();
  }

  /** Returns local state to the last {@link #save}. */
  public void rollback() {
    device.replica().forget();
    wiring.home().tables().rollback();
  }

  /** Throws local state away, but for what detects a rollback. */
  public void wipe() throws IOException {
    device.wipe();
  }
}
