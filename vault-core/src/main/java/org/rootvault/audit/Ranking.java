package org.rootvault.audit;

import java.util.function.DoubleSupplier;

/** Ranks the observed value of one statistic among its values in simulated traces. */
final class Ranking {
  /** Besag and Clifford's rule: a statistic that so many trials have reached needs no more. */
  private static final int ENOUGH = 100;

  /** A tie counts as reached, and the order of a sum must not break one. */
  private static final double ROUNDING = 1e-12;

  private final DoubleSupplier statistic;
  private final double observed;
  private double sum;
  private int trials;
  private int reached;

  /** The trials up to the one that settled it. Later ones only sharpen the mean. */
  private int ranked;

  /** Takes the statistic's present value as the observed one. */
  Ranking(DoubleSupplier statistic) {
    this.statistic = statistic;
    this.observed = statistic.getAsDouble();
  }

  /** Takes its present value as that of one more trial. */
  void addTrial() {
    double simulated = statistic.getAsDouble();
    sum += simulated;
    trials++;
    if (!isSettled()) {
      ranked = trials;
      if (simulated >= observed * (1 - ROUNDING)) {
        reached++;
      }
    }
  }

  boolean isSettled() {
    return reached >= ENOUGH;
  }

  /** If the trials ran out first, the observed trace counts as one of them, so p is never 0. */
  Uniformity.Finding finding() {
    double pValue = isSettled() ? (double) reached / ranked : (reached + 1.0) / (ranked + 1);
    return new Uniformity.Finding(observed, sum / trials, pValue);
  }
}
