import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.rootvault.chart.Series;

/** Named series of measurements, each by k. */
final class Figures {
  private final Map<String, NavigableMap<Integer, Double>> series = new LinkedHashMap<>();

  static Figures read(Path file) throws IOException {
    Figures figures = new Figures();
    for (String line : Files.readAllLines(file).stream().skip(1).toList()) {
      String[] cells = line.split(",", -1);
      figures.put(cells[0], Integer.parseInt(cells[1]), Double.parseDouble(cells[2]));
    }
    return figures;
  }

  void put(String name, int k, double value) {
    series.computeIfAbsent(name, none -> new TreeMap<>()).put(k, value);
  }

  double get(String name, int k) {
    return series.get(name).get(k);
  }

  List<Series.Point> points(String name) {
    return series.get(name).entrySet().stream()
        .map(entry -> new Series.Point(entry.getKey(), entry.getValue()))
        .toList();
  }

  void write(Path file) throws IOException {
    List<String> lines = new ArrayList<>(List.of("series,k,value"));
    series.forEach(
        (name, values) ->
            values.forEach(
                (k, value) -> lines.add(String.format(Locale.ROOT, "%s,%d,%.6g", name, k, value))));
    Files.write(file, lines);
  }
}
