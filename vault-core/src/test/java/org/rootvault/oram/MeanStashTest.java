package org.rootvault.oram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.rootvault.Design;

/** The engine's mean stash under the paper's worst case, and the planner's model of it. */
class MeanStashTest {
  private static double measured(Geometry geometry, int blocks, int accesses) {
    TreeModel tree = new TreeModel(geometry, new Random(1), address -> -1);
    tree.insert(blocks, 8 * blocks);
    long sum = 0;
    for (int i = -blocks; i < accesses; i++) {
      int stash = tree.access(new int[] {Math.floorMod(i, blocks)});
      sum += i < 0 ? 0 : stash;
    }
    return (double) sum / accesses;
  }

  @Test
  void theStashFallsAsEpsilonRises() {
    double before = Double.POSITIVE_INFINITY;
    for (int epsilon = 0; epsilon <= 3; epsilon++) {
      double stash = measured(new Geometry(8, 1, 4, epsilon), 256, 15_000);

      assertThat(stash).isLessThan(0.9 * before);
      assertThat(new Design(8, 1, 4, epsilon).expectedStash(256))
          .isCloseTo(stash, within(0.15 * stash));
      before = stash;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "6, 4, 4, 0, 288",
    "9, 4, 4, 2, 2304",
    "8, 4, 5, 0, 256",
    "5, 5, 5, 0, 32",
    "8, 3, 3, 0, 256"
  })
  void theModelPredictsIt(int depth, int k, int z, double epsilon, int blocks) {
    double stash = measured(new Geometry(depth, k, z, epsilon), blocks, 10_000);

    assertThat(new Design(depth, k, z, epsilon).expectedStash(blocks))
        .isCloseTo(stash, within(0.15 * stash));
  }
}
