package org.rootvault.plan;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The mean stash when blocks are accessed one at a time in order of address, the paper's worst
 * case.
 *
 * <p>It follows the paper's tree with endless buckets, in which a block stays where its first flush
 * left it. Some blocks wait for their sub-tree to be visited; the rest of the stash is what spills
 * over from bucket to parent to stash. The one approximation that matters is to take the buckets'
 * loads as independent, which overstates the second part.
 */
public final class StashModel {
  /** Distributions are kept for counts below this. */
  private static final int COUNTS = 256;

  private StashModel() {}

  /** With {@code load} blocks a leaf, and the paper's p as {@code bias}. */
  public static double mean(int depth, int subtreeBits, int bucketSize, double bias, double load) {
    double subtrees = Math.pow(2, subtreeBits);
    int height = depth - subtreeBits;
    double leaving = (1 - bias) * (1 - 1 / subtrees);
    // A leaf has Poisson-many blocks, of which one, if any, has not reached it yet.
    double[] over = beyond(poisson(load), bucketSize + 1);
    double overflow = meanOf(over);
    for (int above = 1; above <= height; above++) {
      double resting = 2 * unvisited(load, above - 1) - unvisited(load, above);
      if (overflow > COUNTS / 8.0 + bucketSize) {
        // The buckets from here up are always full.
        overflow = 2 * overflow + resting - bucketSize;
      } else {
        // A block that stays in its sub-tree comes with a visit, so it cannot pile up.
        double prompt = (1 - leaving) / Math.pow(2, height - above + 1);
        double[] own =
            sum(
                new double[] {1 - resting * prompt, resting * prompt},
                geometric(resting * (1 - prompt)));
        over = beyond(sum(own, sum(over, over)), bucketSize);
        overflow = meanOf(over);
      }
    }
    return subtrees * (leaving * unvisited(load, height) + overflow);
  }

  /** The blocks that belong below a bucket of this height, and came since its last visit. */
  private static double unvisited(double load, int height) {
    return -Math.expm1(-load * Math.pow(2, height));
  }

  private static double[] poisson(double mean) {
    double[] chances = new double[COUNTS];
    chances[0] = Math.exp(-mean);
    for (int count = 1; count < COUNTS; count++) {
      chances[count] = chances[count - 1] * mean / count;
    }
    return chances;
  }

  private static double[] geometric(double mean) {
    double[] chances = new double[COUNTS];
    Arrays.setAll(chances, count -> Math.pow(mean / (1 + mean), count) / (1 + mean));
    return chances;
  }

  private static double[] sum(double[] first, double[] second) {
    double[] chances = new double[first.length + second.length - 1];
    for (int i = 0; i < first.length; i++) {
      for (int j = 0; j < second.length; j++) {
        chances[i + j] += first[i] * second[j];
      }
    }
    return chances;
  }

  /**
   * What is left after so many are taken. It is scaled to 1, or each level would double an error.
   */
  private static double[] beyond(double[] chances, int taken) {
    double total = Arrays.stream(chances).sum();
    double[] left = new double[COUNTS];
    for (int count = 0; count < chances.length; count++) {
      left[Math.min(COUNTS - 1, Math.max(0, count - taken))] += chances[count] / total;
    }
    return left;
  }

  private static double meanOf(double[] chances) {
    return IntStream.range(0, chances.length).mapToDouble(count -> count * chances[count]).sum();
  }
}
