package org.rootvault.rounds;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.rootvault.model.Estimate;
import org.rootvault.model.Lane;
import org.rootvault.oram.Family;
import org.rootvault.oram.Geometry;
import org.rootvault.oram.Padding;

/**
 * The lane, the geometry and the rounds of an operation. They follow from its padded size, its
 * direction if it is large, and what the provider knows of the tree.
 *
 * @param geometry what the operation's rounds run in
 * @param accesses the padded size
 */
record Schedule(Lane lane, Geometry geometry, int accesses, int perRound) {
  /** The append lane evicts along one path for so many new blocks. */
  private static final int BLOCKS_PER_PATH = 3;

  private static final int MOST_PER_ROUND = 4096;
  private static final int MOST_NOTE_BYTES = 4 << 20;

  /** A sweep's last commit lists every label, and must fit a record. */
  private static final int MOST_SWEPT = 1 << 20;

  static int bucketsInMemory(Layout layout, Tuning tuning) {
    return Math.max(1, tuning.roundBytes() / (layout.family().bucketSize() * layout.blockSize()));
  }

  static int partSlots(Head head, Tuning tuning) {
    return Math.max(1, tuning.partBytes() / head.layout.blockSize());
  }

  static int appendPaths(int blocks) {
    return (blocks + BLOCKS_PER_PATH - 1) / BLOCKS_PER_PATH;
  }

  static Schedule forRead(Head head, Tuning tuning, int blocks) {
    Schedule path =
        of(Lane.PATH, head, tuning, grown(head, head.geometry.depth()), head.layout.pad(blocks));
    return isBulk(head.layout, tuning, path.accesses)
        ? cheapest(head, tuning, List.of(path, scan(head)))
        : path;
  }

  static Schedule scan(Head head) {
    return new Schedule(Lane.SCAN, head.geometry, 0, 0);
  }

  /** The depth at which the regions can hold {@code total} addresses. */
  static int depthFor(Head head, long total) {
    return head.layout.family().depthFor(total, head.geometry.depth());
  }

  /** Plans a write after which the regions hold {@code total} addresses. */
  static Schedule forWrite(Head head, Tuning tuning, int blocks, int noteBytes, long total) {
    Layout layout = head.layout;
    Geometry geometry = grown(head, depthFor(head, total));
    Schedule path =
        of(Lane.PATH, head, tuning, geometry, layout.pad(layout.accessesFor(blocks, noteBytes)));
    if (!isBulk(head.layout, tuning, path.accesses)) {
      return path;
    }
    // A sweep reads no more paths than path access would, and spills less.
    int accesses = layout.pad(Math.max(blocks, tuning.bulkBlocks()));
    List<Schedule> choices = new ArrayList<>();
    choices.add(accesses > MOST_SWEPT ? path : of(Lane.SWEEP, head, tuning, geometry, accesses));
    // The paper's proof does not cover appends.
    if (layout.family() == Family.COMPACT) {
      choices.add(of(Lane.APPEND, head, tuning, geometry, accesses));
    }
    return cheapest(head, tuning, choices);
  }

  /** The schedule that a bookmarked write began with. */
  static Schedule resuming(Head head, Tuning tuning, Bookmark bookmark, int blocks) {
    int accesses = head.layout.pad(Math.max(blocks, tuning.bulkBlocks()));
    return of(bookmark.lane(), head, tuning, head.geometry, accesses);
  }

  /** Whether raising k takes a round of its own. In a vault that was never written, it does not. */
  static boolean needsLift(Head head, Geometry geometry) {
    return geometry.subtreeBits() > head.geometry.subtreeBits()
        && (head.writtenBuckets > 0 || !head.spills.isEmpty());
  }

  static boolean isBulk(Layout layout, Tuning tuning, int accesses) {
    return !layout.strict() && accesses > tuning.bulkBlocks();
  }

  /**
   * The geometry of this depth with k raised as far as is safe at once: by one level, or to its
   * goal if all that the cut levels can hold fits the new stash.
   */
  static Geometry grown(Head head, int depth) {
    Layout layout = head.layout;
    Geometry now = head.geometry;
    long most =
        Math.min(
            layout.family().capacity(now.depth()),
            (long) head.writtenBuckets * now.bucketSize() + head.spillSlots());
    int bits = Math.max(layout.subtreeBitsFor(depth), now.subtreeBits());
    if (most > layout.family().stashCap(bits)) {
      bits = Math.min(bits, now.subtreeBits() + 1);
    }
    return now.resized(depth, bits);
  }

  static int pathsPerRound(Layout layout, Tuning tuning, Geometry geometry) {
    int buckets = bucketsInMemory(layout, tuning);
    int paths =
        geometry.endBucket() - geometry.firstBucket() <= buckets
            ? MOST_PER_ROUND
            : buckets / geometry.pathLength();
    paths =
        Math.min(paths, Math.min(MOST_PER_ROUND, MOST_NOTE_BYTES / layout.noteBytesPerAccess()));
    return Integer.highestOneBit(Math.max(paths, Padding.SMALLEST));
  }

  /** Its accesses, if they are the paper's and so spend privacy. */
  int pathAccesses() {
    return lane == Lane.PATH ? accesses : 0;
  }

  private static Schedule of(Lane lane, Head head, Tuning tuning, Geometry geometry, int accesses) {
    int paths = pathsPerRound(head.layout, tuning, geometry);
    int perRound =
        switch (lane) {
          case APPEND -> paths * BLOCKS_PER_PATH;
          case SWEEP -> accesses;
          case PATH, SCAN -> paths;
        };
    return new Schedule(lane, geometry, accesses, perRound);
  }

  private static Schedule cheapest(Head head, Tuning tuning, List<Schedule> choices) {
    return Collections.min(
        choices,
        Comparator.comparingLong(
            choice -> {
              Estimate cost = choice.cost(head, tuning);
              return cost.bytesDown() + cost.bytesUp();
            }));
  }

  /** The size of the round that follows {@code done} accesses. The short one comes first. */
  int roundAfter(int done) {
    return (accesses - done - 1) % perRound + 1;
  }

  /** How many rounds follow the first. They all have {@code perRound} accesses. */
  int laterRounds() {
    return (accesses - 1) / perRound;
  }

  /** The expected traffic, for a device that has the spills. */
  Estimate cost(Head head, Tuning tuning) {
    long bucketBytes = Buckets.objectSize(head);
    if (lane == Lane.SCAN) {
      return new Estimate(lane, 0, head.writtenBuckets, 1, head.writtenBuckets * bucketBytes, 0);
    }
    int cap = head.layout.stashCap(geometry);
    long first = Math.min(2L * roundAfter(0), cap);
    long later = Math.min(2L * perRound, cap);
    long slots = first + laterRounds() * later;
    long others = 1 + requests(head, tuning, first) + laterRounds() * requests(head, tuning, later);
    if (needsLift(head, geometry)) {
      slots += cap;
      others += requests(head, tuning, cap);
    }
    Touched touched = touched(head);
    long reads = Math.round(touched.reads);
    long writes = Math.round(touched.writes);
    long up = writes * bucketBytes + slots * head.layout.blockSize();
    return new Estimate(lane, 0, reads, writes + others, reads * bucketBytes, up);
  }

  /** A round's requests for its two records and its spill. */
  private static long requests(Head head, Tuning tuning, long slots) {
    return 6 + Math.max(2, (slots - 1) / partSlots(head, tuning) + 1);
  }

  /** The buckets that an operation is expected to fetch and to write. */
  record Touched(double reads, double writes) {}

  /** Every bucket that is written was fetched first, unless it had never been written. */
  Touched touched(Head head) {
    Fill fill = Fill.of(head);
    double reads = 0;
    double writes = 0;
    for (int level = head.geometry.subtreeBits(); level <= geometry.depth(); level++) {
      double width = 1 << level;
      double empty = fill.emptyAfter(0, level);
      if (level < geometry.subtreeBits()) {
        reads += width * (1 - empty);
      } else {
        double first = share(roundAfter(0), width);
        double later = share(perRound, width);
        double visits = first + laterRounds() * later;
        double stillEmpty =
            lane == Lane.APPEND
                ? fill.emptyAfter(visits, level)
                : empty * (1 - first) * Math.pow(1 - later, laterRounds());
        writes += width * visits;
        reads += width * (visits - empty + stillEmpty);
      }
    }
    return new Touched(reads, writes);
  }

  /** The buckets that a round is expected to have in common with the one before it, in all. */
  double revisited() {
    double buckets = 0;
    for (int level = geometry.subtreeBits();
        level <= geometry.depth() && laterRounds() > 0;
        level++) {
      double width = 1 << level;
      double later = share(perRound, width);
      buckets += width * later * (share(roundAfter(0), width) + (laterRounds() - 1) * later);
    }
    return buckets;
  }

  /**
   * The share of a level that a round of m accesses visits. Reverse-lexicographic paths meet in a
   * bucket only when its level has too few.
   */
  private double share(int m, double width) {
    return lane == Lane.APPEND
        ? Math.min(1, appendPaths(m) / width)
        : 1 - Math.pow(1 - 1 / width, m);
  }
}
