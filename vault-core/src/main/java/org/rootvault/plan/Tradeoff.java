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

  private Tradeoff() {}

  /** {@code choices} are the storage and the bandwidth for each k from 0. */
  public static String svg(
      String storage,
      List<Series.Point> choices,
      Series.Point chosen,
      int subtreeBits,
      double epsilon,
      MeanStash stash) {
    Chart bandwidth =
        new Chart(
                "Storage buys bandwidth",
                Axis.of(storage, Axis.Scale.BYTES),
                Axis.of("blocks moved for each access", Axis.Scale.COUNT))
            .add("k = 0 to " + (choices.size() - 1), Series.Style.LINE, 0, choices)
            .add("this plan, k = " + subtreeBits, Series.Style.RINGS, 1, List.of(chosen));
    Chart privacy =
        new Chart(
            "Epsilon only trims the stash",
            Axis.of("ε of one access", Axis.Scale.LINEAR),
            Axis.of("mean stash, % of that at ε = 0", Axis.Scale.LINEAR));
    double widest = Math.max(6, epsilon);
    for (int bits : new TreeSet<>(List.of(1, 4, subtreeBits))) {
      if (bits < choices.size() || bits == subtreeBits) {
        List<Series.Point> points =
            IntStream.rangeClosed(0, STEPS)
                .mapToObj(step -> share(stash, bits, widest / STEPS * step))
                .toList();
        boolean own = bits == subtreeBits;
        privacy.add(
            "k = " + bits,
            own ? Series.Style.LINE : Series.Style.DASHED,
            own ? 0 : bits == 1 ? 2 : 3,
            points);
      }
    }
    privacy.add("this plan", Series.Style.RINGS, 1, List.of(share(stash, subtreeBits, epsilon)));
    return Chart.svg(bandwidth, privacy);
  }

  private static Series.Point share(MeanStash stash, int bits, double epsilon) {
    double whole = stash.of(bits, 0);
    return new Series.Point(epsilon, whole == 0 ? 100 : 100 * stash.of(bits, epsilon) / whole);
  }
}
