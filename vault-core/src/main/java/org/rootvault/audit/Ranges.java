package org.rootvault.audit;

import java.util.stream.IntStream;

/** So many leaves, cut into up to 16 runs that are as equal as they can be. */
record Ranges(int leaves) {
  private static final int MOST = 16;

  int count() {
    return Math.min(leaves, MOST);
  }

  /** How many of some leaves lie in each range. */
  long[] histogram(IntStream seen) {
    long[] counts = new long[count()];
    seen.forEach(leaf -> counts[(int) ((long) leaf * counts.length / leaves)]++);
    return counts;
  }

  /** The share of all leaves that a range has. */
  double shareOf(int range) {
    return (double) (firstLeaf(range + 1) - firstLeaf(range)) / leaves;
  }

  private long firstLeaf(int range) {
    return ((long) range * leaves + count() - 1) / count();
  }
}
