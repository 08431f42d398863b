package org.rootvault.oram;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;

/** Pearson's test, which a sound sample fails about once in 30,000 times. */
public final class ChiSquare {
  private static final double SIGMAS = 4;

  private ChiSquare() {}

  public static boolean isUniform(long[] counts) {
    double[] weights = new double[counts.length];
    Arrays.fill(weights, 1);
    return fits(counts, weights);
  }

  public static boolean fits(long[] counts, double[] weights) {
    double scale = (double) Arrays.stream(counts).sum() / Arrays.stream(weights).sum();
    double statistic = 0;
    for (int i = 0; i < counts.length; i++) {
      double expected = scale * weights[i];
      assertThat(expected).as("the sample is large enough").isGreaterThan(5);
      statistic += Math.pow((double) counts[i] - expected, 2) / expected;
    }
    // Wilson and Hilferty: the cube root of a chi-square is close to normal.
    double variance = 2.0 / (9 * (counts.length - 1));
    return Math.cbrt(statistic / (counts.length - 1)) < 1 - variance + SIGMAS * Math.sqrt(variance);
  }
}
