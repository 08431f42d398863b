package org.rootvault.plan;

import java.util.List;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.rootvault.chart.Axis;
import org.rootvault.chart.Chart;
import org.rootvault.chart.Series;

/** Draws what k buys and what epsilon buys, with a ring round the choice that was made. */
public final class Tradeoff {
  /** The mean stash of the tree in question, under other parameters. */
  public interface MeanStash {
    double of(int subtreeBits, double epsilon);
  }

  private static final int STEPS = 12;
  private static final double LEAST_EPSILON_SHOWN = 6;

  /** Every curve is flat long before this, and an axis cannot reach the largest doubles. */
  private static final double MOST_EPSILON_SHOWN = 1000;

  /** Drawn beside the chosen k, to show how soon epsilon stops helping. */
  private static final int SMALL_K = 1;

  private static final int LARGER_K = 4;

  private static final int CURVE_COLOUR = 0;
  private static final int RING_COLOUR = 1;
  private static final int SMALL_K_COLOUR = 2;
  private static final int LARGER_K_COLOUR = 3;

  private Tradeoff() {}

  /** {@code choices} are the storage and the bandwidth for each k from 0. */
  public static String svg(
      String storageLabel,
      List<Series.Point> choices,
      Series.Point chosen,
      int subtreeBits,
      double epsilon,
      MeanStash stash) {
    Chart bandwidth =
        new Chart(
                "Storage buys bandwidth",
                Axis.of(storageLabel, Axis.Scale.BYTES),
                Axis.of("blocks moved for each access", Axis.Scale.COUNT))
            .add("k = 0 to " + (choices.size() - 1), Series.Style.LINE, CURVE_COLOUR, choices)
            .add("this plan, k = " + subtreeBits, Series.Style.RINGS, RING_COLOUR, List.of(chosen));
    Chart privacy =
        new Chart(
            "Epsilon only trims the stash",
            Axis.of("ε of one access", Axis.Scale.LINEAR),
            Axis.of("mean stash, % of that at ε = 0", Axis.Scale.LINEAR));
    double shown = Math.min(MOST_EPSILON_SHOWN, epsilon);
    double widest = Math.max(LEAST_EPSILON_SHOWN, shown);
    for (int bits : new TreeSet<>(List.of(SMALL_K, LARGER_K, subtreeBits))) {
      String label = "k = " + bits;
      if (bits == subtreeBits) {
        privacy.add(label, Series.Style.LINE, CURVE_COLOUR, shares(stash, bits, widest));
      } else if (bits < choices.size()) {
        int colour = bits == SMALL_K ? SMALL_K_COLOUR : LARGER_K_COLOUR;
        privacy.add(label, Series.Style.DASHED, colour, shares(stash, bits, widest));
      }
    }
    privacy.add(
        shown < epsilon ? "this plan, further right" : "this plan",
        Series.Style.RINGS,
        RING_COLOUR,
        List.of(share(stash, subtreeBits, shown)));
    return Chart.svg(bandwidth, privacy);
  }

  private static List<Series.Point> shares(MeanStash stash, int bits, double widest) {
    return IntStream.rangeClosed(0, STEPS)
        .mapToObj(step -> share(stash, bits, widest / STEPS * step))
        .toList();
  }

  private static Series.Point share(MeanStash stash, int bits, double epsilon) {
    double whole = stash.of(bits, 0);
    return new Series.Point(epsilon, whole == 0 ? 100 : 100 * stash.of(bits, epsilon) / whole);
  }
}
