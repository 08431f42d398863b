package org.rootvault.audit;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.rootvault.chart.Axis;
import org.rootvault.chart.Chart;
import org.rootvault.chart.Series;
import org.rootvault.model.Entry;
import org.rootvault.model.VaultInfo;

/**
 * The reads as one kind of store shows them.
 *
 * @param unit what it has so many of: "leaf" or "object"
 */
public record View(String name, String unit, int places, List<Sighting> reads, Uniformity test) {
  /** The vault's own. */
  public static View ofVault(List<Sighting> reads, VaultInfo.Tree tree, RandomGenerator random) {
    int leaves = 1 << tree.depth();
    return new View(
        "Root Vault",
        "leaf",
        leaves,
        reads,
        Uniformity.of(reads, leaves, 1 << tree.subtreeBits(), random));
  }

  /**
   * What the same reads would show of a store that keeps each file as one encrypted object, under a
   * random name and as long as the file. It is computed, not recorded.
   */
  public static View ofPlainStore(
      List<Sighting> reads, List<Entry> files, long allFiles, RandomGenerator random) {
    int objects = (int) Math.min(1 << 24, Math.max(files.size(), allFiles));
    int[] names = random.ints(0, objects).distinct().limit(files.size()).toArray();
    List<Sighting> plain =
        reads.stream()
            .map(
                read ->
                    new Sighting(
                        read.file(),
                        List.of(new int[] {names[read.file()]}),
                        Set.of(files.get(read.file()).size()),
                        1,
                        files.get(read.file()).size()))
            .toList();
    return new View(
        "Plain encrypted store",
        "object",
        objects,
        plain,
        Uniformity.of(plain, objects, 1, random));
  }

  public long leaves() {
    return reads.stream().flatMapToInt(Sighting::leaves).count();
  }

  public long requests() {
    return reads.stream().mapToLong(Sighting::requests).sum();
  }

  public long bytes() {
    return reads.stream().mapToLong(Sighting::bytes).sum();
  }

  private Chart overReads(String title, Axis up) {
    return new Chart(
        name + ": " + title, new Axis("read", Axis.Scale.INDEX, 0, reads.size() + 1), up);
  }

  /** One series for each file. */
  private Chart addByFile(Chart chart, int files, Function<Sighting, DoubleStream> values) {
    for (int file = 0; file < files; file++) {
      int wanted = file;
      chart.add(
          "file " + (file + 1),
          Series.Style.DOTS,
          file,
          points(read -> read.file() == wanted ? values.apply(read) : DoubleStream.empty()));
    }
    return chart;
  }

  private List<Series.Point> points(Function<Sighting, DoubleStream> values) {
    return IntStream.range(0, reads.size())
        .boxed()
        .flatMap(i -> values.apply(reads.get(i)).mapToObj(value -> new Series.Point(i + 1, value)))
        .toList();
  }

  Chart placesOverTime(int files) {
    return addByFile(
        overReads("what is touched", new Axis(unit, Axis.Scale.INDEX, -0.5, places - 0.5)),
        files,
        read -> read.leaves().asDoubleStream());
  }

  Chart sizes(int files, Axis up) {
    return addByFile(
        overReads("object sizes", up),
        files,
        read -> read.sizes().stream().mapToDouble(Long::doubleValue));
  }

  Chart histogram() {
    long[] counts = Uniformity.histogram(reads.stream().flatMapToInt(Sighting::leaves), places);
    long total = leaves();
    List<Series.Point> seen = new ArrayList<>();
    List<Series.Point> even = new ArrayList<>();
    for (int range = 0; range < counts.length; range++) {
      seen.add(new Series.Point(range + 1, (double) counts[range]));
      even.add(
          new Series.Point(range + 1, total * Uniformity.shareOf(range, counts.length, places)));
    }
    return new Chart(
            name + ": spread",
            new Axis("range of " + unit + " numbers", Axis.Scale.INDEX, 0.5, 1.5),
            Axis.of("times touched", Axis.Scale.COUNT))
        .add("seen", Series.Style.BARS, 5, seen)
        .add("even", Series.Style.DASHED, Series.GREY, even);
  }
}
