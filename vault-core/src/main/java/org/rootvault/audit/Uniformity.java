package org.rootvault.audit;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.rootvault.model.AuditReport;

/**
 * Tests whether the leaves of some reads are fresh uniform draws.
 *
 * <p>Paths of one round that end at the same leaf are seen once, so leaves are not independent and
 * the chi-square table does not apply. But if the paths are uniform, the d distinct leaves of a
 * round are a uniform set of d. So each statistic is ranked among those of simulated traces whose
 * rounds have the same sizes, which is exact for any tree and any number of reads.
 *
 * @param spread chi-square over ranges of leaves, which finds a bias that all reads share
 * @param sameLeaf the pairs of equal leaves between a read and the last one of the same file
 * @param sameSubtree the same for sub-trees, which is where an epsilon above 0 shows
 * @param couldFail whether reads that all repeated each other would have failed
 */
public record Uniformity(Finding spread, Finding sameLeaf, Finding sameSubtree, boolean couldFail) {
  /** A statistic, its mean by chance, and the chance of one at least as high. */
  public record Finding(double observed, double expected, double pValue) {
    boolean fails() {
      return STATISTICS * pValue < LEVEL;
    }
  }

  /** The chance that uniform draws fail any of the statistics is below this. */
  static final double LEVEL = 0.001;

  private static final int STATISTICS = 3;
  private static final int MOST_TRIALS = 3999;
  private static final int MOST_RANGES = 16;

  /** Besag and Clifford's rule: a statistic that so many trials have reached needs no more. */
  private static final int ENOUGH = 100;

  /** Sub-trees are equal runs of leaves, so their number must divide that of the leaves. */
  public static Uniformity of(
      List<Sighting> reads, int leaves, int subtrees, RandomGenerator random) {
    Counting counting = new Counting(reads, leaves, subtrees);
    double[] observed = counting.statistics();
    double[] sums = new double[STATISTICS];
    int[] reached = new int[STATISTICS];
    int[] needed = new int[STATISTICS];
    int trials = 0;
    while (trials < MOST_TRIALS && Arrays.stream(reached).anyMatch(count -> count < ENOUGH)) {
      trials++;
      counting.redraw(random);
      double[] simulated = counting.statistics();
      for (int i = 0; i < STATISTICS; i++) {
        sums[i] += simulated[i];
        if (reached[i] < ENOUGH) {
          needed[i] = trials;
          reached[i] += simulated[i] >= observed[i] * (1 - 1e-12) ? 1 : 0;
        }
      }
    }
    List<Finding> findings = new ArrayList<>();
    for (int i = 0; i < STATISTICS; i++) {
      double self = reached[i] < ENOUGH ? 1 : 0;
      findings.add(
          new Finding(observed[i], sums[i] / trials, (reached[i] + self) / (needed[i] + self)));
    }
    // Such a trace fails only if no trial matches it, so it must be far rarer than one in all.
    boolean couldFail = logChanceOfRepeats(reads, leaves) < -Math.log(100.0 * MOST_TRIALS);
    return new Uniformity(findings.get(0), findings.get(1), findings.get(2), couldFail);
  }

  /** The chance that each read shares all the leaves it can with the last one of its file. */
  private static double logChanceOfRepeats(List<Sighting> reads, int leaves) {
    Map<Integer, Long> last = new HashMap<>();
    double log = 0;
    for (Sighting read : reads) {
      long now = read.leaves().distinct().count();
      long before = requireNonNullElse(last.put(read.file(), now), 0L);
      for (int i = 0; i < Math.min(now, before); i++) {
        log += Math.log((double) (Math.max(now, before) - i) / (leaves - i));
      }
    }
    return log;
  }

  /** Over all three statistics, by Bonferroni's rule. */
  public double pValue() {
    return Math.min(
        1, STATISTICS * Math.min(spread.pValue, Math.min(sameLeaf.pValue, sameSubtree.pValue)));
  }

  public AuditReport.Verdict verdict() {
    if (pValue() < LEVEL) {
      return AuditReport.Verdict.NOT_UNIFORM;
    }
    return couldFail ? AuditReport.Verdict.UNIFORM : AuditReport.Verdict.INCONCLUSIVE;
  }

  /** How many of some leaves lie in each of up to 16 ranges. */
  static long[] histogram(IntStream seen, int leaves) {
    long[] counts = new long[Math.min(leaves, MOST_RANGES)];
    seen.forEach(leaf -> counts[(int) ((long) leaf * counts.length / leaves)]++);
    return counts;
  }

  /** The share of all leaves that one of so many ranges has. */
  static double shareOf(int range, int ranges, int leaves) {
    long first = ((long) range * leaves + ranges - 1) / ranges;
    long end = ((range + 1L) * leaves + ranges - 1) / ranges;
    return (double) (end - first) / leaves;
  }
}
