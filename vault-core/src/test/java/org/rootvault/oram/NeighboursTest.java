package org.rootvault.oram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The paper's privacy theorem, observed. Its proof finds the worst case where both blocks are
 * accessed before and after the one access in which two sequences differ.
 */
class NeighboursTest {
  private static final int[] FIRST = {0, 1, 0, 0, 1};
  private static final int[] SECOND = {0, 1, 1, 0, 1};
  private static final double SIGMAS = 4.5;

  @ParameterizedTest(name = "L = {0}, k = {1}, epsilon {2}, in batches of {3}")
  @CsvSource({
    "1, 1, 0, 1",
    "1, 1, 1, 1",
    "1, 1, 1, 5",
    "1, 1, 2, 2",
    "2, 1, 2, 1",
    "2, 2, 2, 3",
    "2, 0, 2, 5"
  })
  void noViewIsMoreThanEToTheEpsilonTimesAsLikelyAndOneNearlyIs(
      int depth, int k, double epsilon, int batch) {
    Geometry geometry = new Geometry(depth, k, 4, epsilon);
    RootOram oram = new RootOram(geometry, new SplittableRandom(1));
    double[] first = views(geometry, oram, FIRST, batch);
    double[] second = views(geometry, oram, SECOND, batch);
    double bound = k == 0 ? 0 : epsilon;

    double[] worst = new double[2];
    for (int view = 0; view < first.length; view++) {
      double error = Math.sqrt(1 / first[view] + 1 / second[view]);
      assertThat(Math.abs(Math.log(first[view] / second[view])))
          .as("view %s", view)
          .isLessThan(bound + SIGMAS * error);
      int[] in = subtrees(geometry, view);
      if (k == 0 || (in[0] == in[2] && in[0] == in[3] && in[1] == in[4] && in[0] != in[1])) {
        worst[0] += first[view];
        worst[1] += second[view];
      }
    }
    assertThat(Math.log(worst[0] / worst[1])).isCloseTo(bound, within(0.08));
  }

  /** How often each sequence of leaves is shown, as a number with one digit for each access. */
  private static double[] views(Geometry geometry, RootOram oram, int[] sequence, int batch) {
    double[] counts = new double[1 << (geometry.depth() * sequence.length)];
    for (int trial = 0; trial < 100_000; trial++) {
      long[] labels = {oram.uniformLabel(), oram.uniformLabel()};
      int view = 0;
      for (int from = 0; from < sequence.length; from += batch) {
        int[] round = Arrays.copyOfRange(sequence, from, Math.min(sequence.length, from + batch));
        RootOram.Accesses accesses = oram.access(round, round.length, address -> labels[address]);
        accesses.labels().forEach((address, label) -> labels[address] = label);
        for (int leaf : accesses.leaves()) {
          view = view * geometry.leaves() + leaf;
        }
      }
      counts[view]++;
    }
    return counts;
  }

  private static int[] subtrees(Geometry geometry, int view) {
    return IntStream.range(0, FIRST.length)
        .map(i -> view >> (geometry.depth() * (FIRST.length - 1 - i)))
        .map(digits -> geometry.subtree(digits % geometry.leaves()))
        .toArray();
  }
}
