import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.rootvault.Design;
import org.rootvault.chart.Axis;
import org.rootvault.chart.Chart;
import org.rootvault.chart.Series;
import org.rootvault.oram.Geometry;

/** The stash against epsilon and k at (L, Z) = (15, 4), and its size at (20, 5). */
final class StashExperiments {
  private static final int[] GAIN_BITS = {1, 2, 3, 5, 7, 10};
  private static final int[] SIZE_BITS = {1, 4, 8, 11, 12, 15, 19};
  private static final int MOST_EPSILON = 3;

  /** The gains that the paper's text gives for k = 1, by epsilon. */
  private static final double[] PRINTED_GAINS = {1, 1.16, 1.4, 1.8};

  private static final Series.Point PRINTED_STASH = new Series.Point(11, 532);
  private static final String MEAN = "mean stash L=20 Z=5";
  private static final String LARGEST = "largest stash L=20 Z=5";

  private StashExperiments() {}

  private static String meanAt(int epsilon) {
    return "mean stash L=15 Z=4 epsilon=" + epsilon;
  }

  static void measure(Figures figures) {
    for (int k : GAIN_BITS) {
      for (int epsilon = 0; epsilon <= MOST_EPSILON; epsilon++) {
        // A small stash is the noisiest.
        IntSummaryStatistics stash =
            run(new Geometry(15, k, 4, epsilon), k == 1 ? 1 << 19 : 1 << 17);
        figures.put(meanAt(epsilon), k, stash.getAverage());
      }
    }
    for (int k : SIZE_BITS) {
      IntSummaryStatistics stash = run(new Geometry(20, k, 5, 0), 1 << 18);
      figures.put(MEAN, k, stash.getAverage());
      figures.put(LARGEST, k, stash.getMax());
    }
  }

  /** The first pass writes each block under a uniform label, so a bias needs a second to set in. */
  private static IntSummaryStatistics run(Geometry geometry, int accesses) {
    LabelTree tree = new LabelTree(geometry, 1);
    for (int i = geometry.leaves() * (geometry.epsilon() == 0 ? 1 : 2); i > 0; i--) {
      tree.accessNext();
    }
    IntSummaryStatistics stash =
        IntStream.range(0, accesses).map(i -> tree.accessNext()).summaryStatistics();
    Design design =
        new Design(
            geometry.depth(), geometry.subtreeBits(), geometry.bucketSize(), geometry.epsilon());
    System.out.printf(
        Locale.ROOT,
        "(L, k, Z) = (%d, %d, %d), epsilon %.0f: mean stash %.3f, planned %.3f, largest %d%n",
        design.depth(),
        design.subtreeBits(),
        design.bucketSize(),
        design.epsilon(),
        stash.getAverage(),
        design.expectedStash(geometry.leaves()),
        stash.getMax());
    return stash;
  }

  private static double gain(Figures figures, int k, int epsilon) {
    return figures.get(meanAt(0), k) / figures.get(meanAt(epsilon), k);
  }

  private static List<Series.Point> over(IntStream xs, IntToDoubleFunction y) {
    return xs.mapToObj(x -> new Series.Point(x, y.applyAsDouble(x))).toList();
  }

  static String drawGains(Figures figures) {
    Axis gain = Axis.of("times smaller than at ε = 0", Axis.Scale.LINEAR);
    Chart byEpsilon =
        new Chart("Stash against ε, (L, k, Z) = (15, 1, 4)", Axis.of("ε", Axis.Scale.COUNT), gain)
            .add(
                "measured",
                Series.Style.LINE,
                0,
                over(IntStream.rangeClosed(0, MOST_EPSILON), epsilon -> gain(figures, 1, epsilon)))
            .add(
                "in the paper's text",
                Series.Style.RINGS,
                Series.GREY,
                over(IntStream.rangeClosed(1, MOST_EPSILON), epsilon -> PRINTED_GAINS[epsilon]));
    Chart byBits =
        new Chart("Stash against k, (L, Z) = (15, 4)", Axis.of("k", Axis.Scale.COUNT), gain);
    for (int epsilon = 1; epsilon <= MOST_EPSILON; epsilon++) {
      int fixed = epsilon;
      byBits.add(
          "ε = " + epsilon,
          Series.Style.LINE,
          epsilon,
          over(IntStream.of(GAIN_BITS), k -> gain(figures, k, fixed)));
    }
    return Chart.svg(byEpsilon, byBits);
  }

  static String drawSizes(Figures figures) {
    List<Series.Point> bound =
        over(
            IntStream.rangeClosed(1, 19),
            k -> (double) new Design(20, k, 5, 0).provedStash(-80 * Math.log(2)).orElseThrow());
    Chart sizes =
        new Chart(
                "Stash at (L, Z) = (20, 5)",
                Axis.of("k", Axis.Scale.COUNT),
                Axis.of("blocks", Axis.Scale.LOG))
            .add("bound for 2⁻⁸⁰", Series.Style.DASHED, Series.GREY, bound)
            .add("largest", Series.Style.LINE, 1, figures.points(LARGEST))
            .add("mean", Series.Style.LINE, 0, figures.points(MEAN))
            .add("paper's text", Series.Style.RINGS, Series.GREY, List.of(PRINTED_STASH));
    List<Series.Point> ratios = new ArrayList<>();
    for (Series.Point stash : figures.points(LARGEST)) {
      ratios.add(
          new Series.Point(
              new Design(20, (int) stash.x(), 5, 0).blocksPerAccess(), (1 << 20) / stash.y()));
    }
    Chart outsourcing =
        new Chart(
                "Outsourcing ratio at (L, Z) = (20, 5)",
                Axis.of("blocks moved for each access", Axis.Scale.COUNT),
                Axis.of("data over largest stash", Axis.Scale.LOG))
            .add("measured", Series.Style.LINE, 0, ratios)
            .add(
                "in the paper's text",
                Series.Style.RINGS,
                Series.GREY,
                List.of(
                    new Series.Point(20, 10),
                    new Series.Point(60, 100),
                    new Series.Point(90, 1000)));
    return Chart.svg(sizes, outsourcing);
  }
}
