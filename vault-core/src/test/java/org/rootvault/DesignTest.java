package org.rootvault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.rootvault.model.PrivacyLoss;
import org.rootvault.oram.Geometry;

class DesignTest {
  private static final double LN_2 = Math.log(2);

  /** The paper's definitions, leaf by leaf, from the p that the engine uses. */
  @ParameterizedTest
  @CsvSource({"10, 1, 2", "10, 4, 0.3", "12, 12, 7", "6, 3, 0", "6, 0, 3", "8, 2, 20"})
  void itsFiguresFollowFromTheEnginesDistribution(int depth, int k, double epsilon) {
    Design design = new Design(depth, k, 4, epsilon);
    double p = new Geometry(depth, k, 4, epsilon).bias();
    int leaves = 1 << depth;
    double most = (1 + ((1 << k) - 1) * p) / leaves;
    double least = (1 - p) / leaves;
    double entropy =
        IntStream.range(0, leaves)
            .mapToDouble(leaf -> leaf < leaves >> k ? most : least)
            .map(chance -> -chance * Math.log(chance) / LN_2)
            .sum();

    assertThat(design.p()).isCloseTo(p, within(1e-12));
    assertThat(design.epsilon()).isCloseTo(2 * Math.log(most / least), within(1e-9));
    assertThat(design.entropyLossBits()).isCloseTo(depth - entropy, within(1e-9));
    assertThat(design.minEntropyLossBits()).isCloseTo(depth + Math.log(most) / LN_2, within(1e-9));
    assertThat(design.privacy(5).logDelta())
        .isCloseTo(Math.log(5 * Math.pow(most, 5)), within(1e-9));
  }

  @Test
  void deltaSurvivesAsItsLogarithm() {
    PrivacyLoss loss = new Design(20, 0, 5, 0).privacy(1 << 20);

    assertThat(loss.logDelta() / LN_2).isCloseTo(20 - 20.0 * (1 << 20), within(1e-3));
    assertThat(loss.forGroup(1024).logDelta() - loss.logDelta()).isCloseTo(10 * LN_2, within(1e-6));
  }

  @Test
  void theProvedStashIsTheLeastThatMeetsTheChance() {
    long slack = new Design(20, 11, 5, 0).provedStash(-80 * LN_2).orElseThrow() - 5 * 2048;

    assertThat(Math.pow(2, -80))
        .isBetween(14 * Math.pow(0.6002, (double) slack), 14 * Math.pow(0.6002, slack - 1.0));
    assertThat(new Design(20, 11, 4, 0).provedStash(-80 * LN_2)).isEmpty();
  }

  @Test
  void theEndsOfEveryRangeGiveNumbers() {
    for (int depth : new int[] {0, 1, 48}) {
      for (int k : new int[] {0, 1, depth, depth + 1}) {
        for (int z : new int[] {1, 1024}) {
          Design design = new Design(depth, k, z, 1e6);

          assertThat(design.p()).isBetween(0.0, 1.0);
          assertThat(design.entropyLossBits()).isBetween(0.0, depth + 1e-9);
          assertThat(design.expectedStash(1L << depth)).isBetween(0.0, Math.pow(2, depth));
          assertThat(design.privacy(9).logDelta()).isFinite();
        }
      }
    }
    assertThatThrownBy(() -> new Design(4, 6, 4, 0)).hasMessageContaining("subtree bits 6");
    assertThatThrownBy(() -> new Design(4, 1, 4, Double.NaN)).hasMessageContaining("epsilon NaN");
  }

  @Test
  void lossesAddUpAsTheTheoremsSay() {
    PrivacyLoss loss = new PrivacyLoss(0.5, Math.log(1e-9));

    assertLoss(loss.composed(10), 5, 1e-8);
    assertLoss(loss.forGroup(3), 1.5, 3 * Math.E * 1e-9);
    assertLoss(loss.forGroup(100), 50, 1);
    assertLoss(
        new PrivacyLoss(0.01, Math.log(1e-9)).composedAdvanced(10_000, Math.log(1e-6)),
        5.25652 + 1.00502,
        1e-5 + 1e-6);
    assertLoss(
        new PrivacyLoss(2, Math.log(1e-5)).overAnonymousChannel(1000),
        0.0546,
        1000 * 1e-5 + 0.06546634348);
    assertThat(loss.overAnonymousChannel(2)).isEqualTo(loss);
    assertThat(PrivacyLoss.of(0).overAnonymousChannel(1000).epsilon()).isZero();
    assertThatThrownBy(() -> loss.composed(0)).hasMessageContaining("uses is 0");
  }

  private static void assertLoss(PrivacyLoss loss, double epsilon, double delta) {
    assertThat(loss.epsilon()).isCloseTo(epsilon, within(1e-4));
    assertThat(loss.logDelta()).isCloseTo(Math.log(delta), within(1e-9));
  }

  /** Each user reports a bit by randomised response, and the channel shows only their sum. */
  @ParameterizedTest
  @CsvSource({"2, 1000", "1, 1000", "0.5, 100", "0.1, 20", "2, 5000"})
  void anAnonymousChannelKeepsItsPromiseForRandomisedResponse(double epsilon, int users) {
    PrivacyLoss promise = PrivacyLoss.of(epsilon).overAnonymousChannel(users);
    double lie = 1 / (1 + Math.exp(epsilon));
    double[] others = {1};
    for (int user = 1; user < users; user++) {
      others = withOneMore(others, lie);
    }
    double[] ifZero = withOneMore(others, lie);
    double[] ifOne = withOneMore(others, 1 - lie);
    double ratio = Math.exp(promise.epsilon());
    double delta = 0;
    double guess = 0;
    for (int sum = 0; sum <= users; sum++) {
      delta += Math.max(0, ifOne[sum] - ratio * ifZero[sum]);
      guess += Math.max(ifOne[sum], ifZero[sum]) / 2;
    }

    assertThat(Math.exp(promise.logDelta())).isGreaterThanOrEqualTo(delta);
    assertThat(promise.bestGuess()).isGreaterThanOrEqualTo(guess);
  }

  private static double[] withOneMore(double[] sums, double chanceOfOne) {
    double[] more = new double[sums.length + 1];
    for (int sum = 0; sum < sums.length; sum++) {
      more[sum] += sums[sum] * (1 - chanceOfOne);
      more[sum + 1] += sums[sum] * chanceOfOne;
    }
    return more;
  }

  @Test
  void noLossStaysNoLossWhateverTheSlack() {
    assertThat(PrivacyLoss.of(0).composedAdvanced(Long.MAX_VALUE, -1e300).epsilon()).isZero();
  }

  @Test
  void theBestGuessRunsFromACoinsTossToCertainty() {
    assertThat(PrivacyLoss.of(0).bestGuess()).isEqualTo(0.5);
    assertThat(PrivacyLoss.of(Math.log(3)).bestGuess()).isCloseTo(0.75, within(1e-12));
    assertThat(PrivacyLoss.of(1e9).bestGuess()).isEqualTo(1);
    assertThat(new PrivacyLoss(0, 0).bestGuess()).isEqualTo(1);
  }
}
