package org.rootvault.rounds;

import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.rootvault.oram.Geometry;

/**
 * Which levels a tree's written buckets are likely to be in, told from their number: as if so many
 * appends' paths and so many uniform ones had written them. The top levels fill first.
 */
record Fill(Geometry geometry, long appended, long uniform) {
  static Fill of(Head head) {
    Geometry geometry = head.geometry;
    // The counter outlives the tree's growth, so it may claim more than has been written.
    long appended = fitting(head, head.evictions, paths -> new Fill(geometry, paths, 0)).appended;
    return fitting(head, 32L * geometry.leaves(), paths -> new Fill(geometry, appended, paths));
  }

  /** The fill with the most paths that writes no more buckets than the tree has. */
  private static Fill fitting(Head head, long most, LongFunction<Fill> withPaths) {
    long low = 0;
    for (long high = most; low < high; ) {
      long middle = high - (high - low) / 2;
      if (withPaths.apply(middle).written() < head.writtenBuckets + 0.01) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return withPaths.apply(low);
  }

  private double written() {
    return IntStream.rangeClosed(geometry.subtreeBits(), geometry.depth())
        .mapToDouble(level -> (1 << level) * (1 - emptyAfter(0, level)))
        .sum();
  }

  /**
   * The share of a level that is unwritten once appends have gone through a further share of it.
   */
  double emptyAfter(double share, int level) {
    double width = 1 << level;
    return level > geometry.depth()
        ? Math.max(0, 1 - share)
        : Math.max(0, 1 - share - appended / width) * Math.pow(1 - 1 / width, (double) uniform);
  }
}
