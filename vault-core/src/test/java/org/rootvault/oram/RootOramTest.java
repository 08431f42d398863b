package org.rootvault.oram;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RootOramTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 2", "3, 1", "3, 4"})
  void remappingFollowsThePapersDistribution(int k, double epsilon) {
    Geometry geometry = new Geometry(5, k, 4, epsilon);
    RootOram oram = new RootOram(geometry, random);
    long label = oram.uniformLabel();
    long[] counts = new long[geometry.leaves()];
    for (int i = 0; i < 100_000; i++) {
      counts[geometry.leaf(oram.updateMapping(label))]++;
    }

    // Theorem 1: p_max / p_min = e^(epsilon / 2).
    double[] weights = new double[counts.length];
    Arrays.setAll(
        weights,
        leaf ->
            geometry.subtree(leaf) == geometry.subtree(geometry.leaf(label))
                ? Math.exp(epsilon / 2)
                : 1);
    assertThat(ChiSquare.fits(counts, weights)).isTrue();
    assertThat(ChiSquare.isUniform(counts)).isEqualTo(epsilon == 0);
  }

  @Test
  void withoutSubtreesItIsPathOram() {
    Geometry geometry = new Geometry(6, 0, 4, 5);

    assertThat(geometry.bias()).isZero();
    assertThat(geometry.union(new int[] {5})).containsExactly(1, 2, 4, 8, 17, 34, 69);
  }

  @Test
  void anAddressNamedTwiceShowsItsOldPathAndThenAFreshOne() {
    Geometry geometry = new Geometry(20, 3, 4, 0);
    long old = 0x1234_5678_9abc_def0L;

    RootOram.Accesses accesses =
        new RootOram(geometry, random).access(new int[] {7, 7}, 4, address -> old);

    assertThat(accesses.leaves()).hasSize(4).startsWith(geometry.leaf(old)).doesNotHaveDuplicates();
    assertThat(accesses.leaves()).doesNotContain(geometry.leaf(accesses.labels().get(7)));
  }

  @Test
  void aNewBlockDoesNotShowThePathOfItsLabel() {
    Geometry geometry = new Geometry(20, 3, 4, 3);

    RootOram.Accesses accesses =
        new RootOram(geometry, random).access(new int[] {7}, 1, address -> RootOram.NO_LABEL);

    assertThat(accesses.leaves()[0]).isNotEqualTo(geometry.leaf(accesses.labels().get(7)));
  }

  @Test
  void everyGeometryKeepsEachBlockOnItsPathAndAwayFromItsTwin() {
    for (int depth = 0; depth <= 5; depth++) {
      for (int k = 0; k <= depth; k++) {
        for (int z = 1; z <= 5; z += 2) {
          TreeModel tree =
              new TreeModel(
                  new Geometry(depth, k, z, random.nextInt(3)), random, address -> address ^ 1);
          int blocks = 3 << depth;
          tree.insert(blocks, blocks);
          for (int round = 0; round < 30; round++) {
            tree.access(random.ints(1 + random.nextInt(6), 0, blocks).toArray());
            tree.assertInvariants(blocks);
          }
        }
      }
    }
  }

  @Test
  void paddingAddsAtMostAnEighthAndLeavesFewSizes() {
    for (int n = 4; n < 100_000; n++) {
      assertThat(Padding.padme(n)).isBetween(n, n + n / 8);
      assertThat(Padding.powerOfTwo(n)).isBetween(n, 2 * n - 1);
    }
    assertThat(IntStream.rangeClosed(0, 4).map(Padding::padme)).containsOnly(4);
    assertThat(IntStream.rangeClosed(0, 4).map(Padding::powerOfTwo)).containsOnly(4);
    assertThat(IntStream.range(0, 100_000).map(Padding::padme).distinct().count()).isLessThan(200);
  }
}
