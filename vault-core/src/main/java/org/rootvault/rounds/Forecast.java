package org.rootvault.rounds;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.rootvault.crypto.ObjectKey;
import org.rootvault.crypto.Sealer;
import org.rootvault.model.Estimate;
import org.rootvault.model.Lane;
import org.rootvault.oram.Geometry;
import org.rootvault.wire.Id;

/**
 * A vault on paper. It says what each of a series of operations would cost, by the schedule that a
 * real one would follow, with the log's records and an even share of the checkpoints. The tree does
 * not grow.
 */
public final class Forecast {
  /** What a record holds beside its body: the seal, two ids and the base. */
  private static final int RECORD_BYTES = Sealer.OVERHEAD + 2 * Id.BYTES + 36;

  /** A round creates, mirrors and confirms two records. */
  private static final int REQUESTS_PER_ROUND = 6;

  private static final int KEYS_PER_LISTING = 1000;

  private final Head head;
  private final Tuning tuning;
  private final long cacheBytes;

  /** The spills that the device has to fetch before its first operation. */
  private SpillFiles.Lacking lacking = new SpillFiles.Lacking(Set.of(), 0);

  private long accesses;
  private long spilledSlots;
  private long loggedBytes;
  private double checkpoints;

  /** An empty vault, on a device whose bucket cache is empty when each operation starts. */
  public Forecast(Layout layout, Tuning tuning, long cacheBytes) {
    this(
        new Head(layout, layout.geometry(layout.leastDepth(), 0), new Mark(Id.ZERO, 0, Id.ZERO)),
        tuning,
        cacheBytes);
  }

  /** The vault as a device has it now. Its cache may save some of the fetches. */
  Forecast(Device device) throws IOException {
    this(device.head(), device.wiring().tuning(), 0);
    lacking = device.spillFiles().lacking(head.spills);
  }

  private Forecast(Head from, Tuning tuning, long cacheBytes) {
    this.head = new Head(from.layout, from.geometry, from.mark);
    this.tuning = tuning;
    this.cacheBytes = cacheBytes;
    head.writtenBuckets = from.writtenBuckets;
    head.evictions = from.evictions;
    head.spills = List.copyOf(from.spills);
  }

  /** The same vault once every bucket has been written, and so is stored and fetched. */
  public Forecast settled() {
    Forecast settled = new Forecast(head, tuning, cacheBytes);
    settled.spilledSlots = Long.MAX_VALUE / 2;
    settled.checkpoints = 1;
    settled.head.writtenBuckets = head.geometry.endBucket() - head.geometry.firstBucket();
    return settled;
  }

  public Layout layout() {
    return head.layout;
  }

  /** The most blocks that a put or a get moves in one operation. */
  public int batchBlocks() {
    return tuning.batchItems();
  }

  public boolean isBulk(int blocks) {
    return Schedule.isBulk(head.layout, tuning, head.layout.pad(blocks));
  }

  /** The path accesses of the operations so far. */
  public long accesses() {
    return accesses;
  }

  /**
   * The buckets, the spills up to twice the stash, and the log. Once that has a checkpoint it keeps
   * records of about one and a half times its size, and there are two copies of all of it.
   */
  public long storedBytes() {
    long slots = Math.min(spilledSlots, 2L * head.layout.stashCap(head.geometry));
    return (long) head.writtenBuckets * Buckets.objectSize(head)
        + slots * head.layout.blockSize()
        + (checkpoints < 1 ? loggedBytes : 5 * Checkpoints.sizeOf(head));
  }

  public Estimate read(int blocks) {
    return run(Schedule.forRead(head, tuning, blocks));
  }

  public Estimate write(int blocks) {
    return run(Schedule.forWrite(head, tuning, blocks, 0, 0));
  }

  private Estimate run(Schedule schedule) {
    Lane lane = schedule.lane();
    Estimate cost =
        schedule
            .cost(head, tuning)
            .plus(new Estimate(lane, 0, lacking.keys().size(), 0, lacking.bytes(), 0));
    lacking = new SpillFiles.Lacking(Set.of(), 0);
    if (lane == Lane.SCAN) {
      return cost;
    }
    Schedule.Touched touched = schedule.touched(head);
    head.geometry = schedule.geometry();
    head.writtenBuckets += (int) Math.round(touched.writes() - touched.reads());
    accesses += schedule.pathAccesses();
    cost = cost.plus(rounds(lane, 1, schedule.roundAfter(0)));
    cost = cost.plus(rounds(lane, schedule.laterRounds(), schedule.perRound()));
    return switch (lane) {
      case SWEEP -> cost.plus(slices(touched.writes(), schedule.accesses()));
      case PATH -> cost.plus(cacheHits(schedule));
      case APPEND, SCAN -> cost;
    };
  }

  /** A negative cost: the cache holds as much of the round before as fits. */
  private Estimate cacheHits(Schedule schedule) {
    long bucketBytes = Buckets.objectSize(head);
    double round = head.geometry.expectedUnion(schedule.perRound()) * bucketBytes;
    long hits = Math.round(schedule.revisited() * Math.min(1, cacheBytes / round));
    return new Estimate(Lane.PATH, 0, -hits, 0, -hits * bucketBytes, 0);
  }

  /** What {@link Schedule#cost} leaves out of so many rounds of m accesses. */
  private Estimate rounds(Lane lane, int count, int m) {
    int slots = (int) Math.min(2L * m, head.layout.stashCap(head.geometry));
    int paths =
        switch (lane) {
          case APPEND -> Schedule.appendPaths(m);
          case SWEEP -> 0;
          case PATH, SCAN -> m;
        };
    spilledSlots += (long) count * slots;
    head.evictions += lane == Lane.APPEND ? (long) count * paths : 0;
    int note = lane == Lane.PATH ? m * head.layout.noteBytesPerAccess() : 0;
    return log(count, recordBytes(paths, m, slots, note))
        .plus(new Estimate(lane, 0, 0, 0, 0, (long) count * slots * ObjectKey.TAG));
  }

  /** A sweep commits slice by slice, and one that ends inside a sub-tree shares its top buckets. */
  private Estimate slices(double buckets, int paths) {
    Geometry geometry = head.geometry;
    double limit = SweepLane.sliceBuckets(head.layout, tuning, geometry, paths);
    double subtree = buckets / geometry.firstBucket();
    double perSubtree = Math.ceil(subtree / limit);
    double count =
        subtree > limit
            ? perSubtree * geometry.firstBucket()
            : Math.ceil(buckets / Math.max(subtree, limit - subtree / 2));
    long shared =
        Math.round(
            geometry.firstBucket()
                * (perSubtree - 1)
                * Math.min(geometry.pathLength() - 1, 2 + Math.log(perSubtree) / Math.log(2)));
    long bytes = shared * Buckets.objectSize(head);
    int leaves =
        (int) (-geometry.leaves() * Math.expm1(-(double) paths / geometry.leaves()) / count);
    int bookmark = Integer.BYTES * head.layout.stashCap(geometry);
    long further = (long) count - 1;
    return log(further, recordBytes(leaves, 0, 0, bookmark))
        .plus(
            new Estimate(
                Lane.SWEEP, 0, shared, shared + further * REQUESTS_PER_ROUND, bytes, bytes));
  }

  /** The size of a round's intent and commit together. */
  private long recordBytes(int paths, int moves, int slots, int otherBytes) {
    int kept = 3 * head.layout.stashCap(head.geometry);
    return 2L * RECORD_BYTES
        + new Body.Intent(true, head.geometry, new int[0], new int[paths]).paddedSize()
        + Commit.sizeFor(paths, moves, slots, kept, otherBytes);
  }

  /**
   * Both copies of some rounds' records, and their share of the checkpoint that {@link
   * Checkpoints#isDue} will ask for and of the listing of the tree that follows it.
   */
  private Estimate log(long rounds, long bytesEach) {
    double size = (double) Checkpoints.sizeOf(head);
    double mostRounds = tuning.checkpointRecords() / 2.0;
    double fewestRounds = Math.min(mostRounds / 16, 2.0 * Base.MAX_PART / bytesEach);
    double due = rounds / Math.min(mostRounds, Math.max(fewestRounds, size / bytesEach));
    checkpoints += due;
    loggedBytes += 2 * rounds * bytesEach;
    double requests =
        2 * Math.ceil(size / tuning.partBytes())
            + 2
            + (double) head.writtenBuckets / KEYS_PER_LISTING;
    return new Estimate(
        Lane.PATH,
        0,
        0,
        Math.round(due * requests),
        0,
        2 * (rounds * bytesEach + Math.round(due * size)));
  }
}
