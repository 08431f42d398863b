import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Takes the paper's measurements, saves them as a table, and draws that. */
public final class Evaluation {
  private static final String USAGE =
      """
      usage: bench/paper [--out FOLDER] [--only stash|latency|plots]
        --out   where figures.csv and the plots go; default: bench/results/paper
        --only  measure one half, or nothing, and take the rest from the figures.csv there\
      """;

  private Evaluation() {}

  public static void main(String[] args) throws IOException {
    Path out = Path.of(System.getProperty("paper.out", "."));
    String only = "";
    for (Deque<String> words = new ArrayDeque<>(List.of(args)); !words.isEmpty(); ) {
      String option = words.poll();
      String value = words.isEmpty() ? "" : words.poll();
      if (option.equals("--out") && !value.isEmpty()) {
        out = Path.of(value);
      } else if (option.equals("--only") && List.of("stash", "latency", "plots").contains(value)) {
        only = value;
      } else {
        System.err.println(USAGE);
        System.exit(option.equals("--help") ? 0 : 2);
      }
    }
    Path file = Files.createDirectories(out).resolve("figures.csv");
    if (!only.isEmpty() && !Files.exists(file)) {
      System.err.println("paper: --only needs the " + file + " of a whole run");
      System.exit(2);
    }
    Figures figures = only.isEmpty() ? new Figures() : Figures.read(file);
    if (only.isEmpty() || only.equals("stash")) {
      StashExperiments.measure(figures);
      figures.write(file);
    }
    if (only.isEmpty() || only.equals("latency")) {
      LatencyExperiments.measure(figures);
      figures.write(file);
    }
    Files.writeString(out.resolve("stash-gain.svg"), StashExperiments.drawGains(figures));
    Files.writeString(out.resolve("stash-size.svg"), StashExperiments.drawSizes(figures));
    Files.writeString(out.resolve("latency.svg"), LatencyExperiments.drawBlockSizes(figures));
    Files.writeString(out.resolve("latency-capped.svg"), LatencyExperiments.drawCaps(figures));
    System.out.println("the figures and plots are in " + out);
  }
}
