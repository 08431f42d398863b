import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import org.rootvault.BlockStore;
import org.rootvault.Vault;
import org.rootvault.chart.Axis;
import org.rootvault.chart.Chart;
import org.rootvault.chart.Series;
import org.rootvault.model.PositionMap;
import org.rootvault.model.VaultSettings;
import org.rootvault.oram.Geometry;
import org.rootvault.oram.RootOram;
import org.rootvault.transport.RecordingStore;
import org.rootvault.transport.RecordingStore.Request;
import org.rootvault.transport.RecordingStore.Verb;

/**
 * Latency at (L, Z) = (20, 5), of the paper's bare access and of a block store's whole read. The
 * requests and bytes are counted, and the time is that of a {@link Network}.
 */
final class LatencyExperiments {
  private static final int DEPTH = 20;
  private static final int[] KIBIBYTES = {1, 4, 16};
  private static final int[] STORE_BITS = {0, 4, 8, 11, 14};
  private static final int[] CAPS = {10, 30, 100, 300, 1000};
  private static final int UNCAPPED = 10_000;
  private static final int CAPPED_KIBIBYTES = 4;
  private static final int READS = 16;
  private static final String BARE = "bare access";
  private static final String WHOLE = "BlockStore.read";

  private LatencyExperiments() {}

  private static String name(String what, int kibibytes, int cap) {
    return "seconds " + what + " " + kibibytes + "KiB " + cap + "KB/s";
  }

  static void measure(Figures figures) throws IOException {
    requireThatFullTreesFetchWhatTheyWrite();
    for (int size : KIBIBYTES) {
      for (int k = 0; k < DEPTH; k++) {
        time(figures, BARE, size, k, List.of(bareAccess(k, size << 10)));
      }
      for (int k : STORE_BITS) {
        List<List<Network.Stage>> reads =
            record(DEPTH, k, size << 10, false).stream()
                .map(LatencyExperiments::inFullTree)
                .map(Network::stagesOf)
                .toList();
        time(figures, WHOLE, size, k, reads);
        System.out.printf(
            Locale.ROOT,
            "k = %d, %d KiB: a read has %d stages, %d requests and %d bytes%n",
            k,
            size,
            reads.stream().mapToInt(List::size).sum() / READS,
            reads.stream().flatMap(List::stream).mapToInt(Network.Stage::requests).sum() / READS,
            reads.stream().flatMap(List::stream).mapToLong(Network.Stage::bytes).sum() / READS);
      }
    }
  }

  private static void time(
      Figures figures, String what, int size, int k, List<List<Network.Stage>> reads) {
    List<Integer> caps = new ArrayList<>(List.of(UNCAPPED));
    if (size == CAPPED_KIBIBYTES) {
      Arrays.stream(CAPS).forEach(caps::add);
    }
    for (int cap : caps) {
      Network network = new Network(cap * 1000.0);
      figures.put(
          name(what, size, cap),
          k,
          reads.stream().mapToDouble(network::seconds).average().orElseThrow());
    }
  }

  /** The engine's path, down and then up, and nothing else. */
  private static List<Network.Stage> bareAccess(int k, int blockSize) {
    Geometry geometry = new Geometry(DEPTH, k, 5, 0);
    RootOram oram = new RootOram(geometry, new SplittableRandom(1));
    int buckets = geometry.union(oram.access(new int[] {0}, 1, at -> 1).leaves()).length;
    Network.Stage path =
        new Network.Stage(buckets, (long) buckets * geometry.bucketSize() * blockSize);
    return List.of(path, path);
  }

  /** The requests of single reads from a real block store of 2^L blocks, with no bucket cache. */
  private static List<List<Request>> record(int depth, int k, int blockSize, boolean loaded)
      throws IOException {
    RecordingStore store = new RecordingStore(new ObjectsInMemory());
    VaultSettings settings =
        VaultSettings.defaults()
            .withBlockSize(blockSize)
            .withBucketSize(5)
            .withSubtreeBits(k)
            .withClientStorage(Long.MAX_VALUE);
    byte[] content = new byte[blockSize];
    new SplittableRandom(k).nextBytes(content);
    try (BlockStore blocks =
        Vault.at(store)
            .home(Files.createTempDirectory("home"))
            .cacheSize(0)
            .createBlocks("evaluation"::toCharArray, settings, 1 << depth, PositionMap.CLIENT)) {
      if (blocks.info().tree().depth() != depth || blocks.info().tree().subtreeBits() != k) {
        throw new IllegalStateException("the store has another tree: " + blocks.info().tree());
      }
      if (loaded) {
        blocks.load(address -> content);
      }
      List<List<Request>> reads = new ArrayList<>();
      blocks.write(0, content);
      for (int i = 0; i < READS; i++) {
        store.startRecording();
        byte[] read = blocks.read(0);
        reads.add(store.stopRecording());
        if (!Arrays.equals(read, content)) {
          throw new IllegalStateException("a read returned other bytes than were written");
        }
      }
      return reads;
    }
  }

  private static List<Request> buckets(List<Request> requests, Verb verb) {
    return requests.stream()
        .filter(request -> request.verb() == verb && request.key().startsWith("tree/"))
        .toList();
  }

  /**
   * A full tree would be up to 160 GiB, and a bucket that was never written is not fetched. So this
   * gives a read the fetches that it would have there: one for each bucket that it writes. It also
   * has old buckets to delete there.
   */
  private static List<Request> inFullTree(List<Request> requests) {
    List<Request> full = new ArrayList<>(requests);
    full.removeAll(buckets(requests, Verb.GET));
    int upload = 0;
    while (full.get(upload).verb() != Verb.PUT
        || full.get(upload).key().startsWith("log/records/")) {
      upload++;
    }
    full.addAll(
        upload,
        buckets(requests, Verb.PUT).stream()
            .map(put -> new Request(Verb.GET, put.key(), put.bytes()))
            .toList());
    if (full.stream().noneMatch(request -> request.verb() == Verb.DELETE)) {
      full.add(new Request(Verb.DELETE, "tree/", 0));
    }
    return full;
  }

  private static void requireThatFullTreesFetchWhatTheyWrite() throws IOException {
    for (List<Request> read : record(9, 2, 1024, true)) {
      if (!Network.stagesOf(read).equals(Network.stagesOf(inFullTree(read)))) {
        throw new IllegalStateException("a read from a full tree is not as assumed: " + read);
      }
    }
  }

  static String drawBlockSizes(Figures figures) {
    List<Chart> charts = new ArrayList<>();
    for (String what : List.of(BARE, WHOLE)) {
      Chart chart =
          new Chart(
              "Latency of a " + what + " at 10 MB/s",
              Axis.of("k", Axis.Scale.COUNT).including(DEPTH),
              Axis.of("seconds", Axis.Scale.LINEAR));
      for (int i = 0; i < KIBIBYTES.length; i++) {
        chart.add(
            KIBIBYTES[i] + " KiB blocks",
            Series.Style.LINE,
            i,
            figures.points(name(what, KIBIBYTES[i], UNCAPPED)));
      }
      charts.add(chart);
    }
    return Chart.svg(charts.toArray(Chart[]::new));
  }

  static String drawCaps(Figures figures) {
    return Chart.svg(
        capped(figures, BARE, List.of(0, 8, 14, 19)), capped(figures, WHOLE, List.of(0, 8, 14)));
  }

  private static Chart capped(Figures figures, String what, List<Integer> bits) {
    Chart chart =
        new Chart(
            "A " + what + " of 4 KiB under a cap",
            Axis.of("bandwidth cap, KB/s", Axis.Scale.LOG),
            Axis.of("seconds", Axis.Scale.LOG).including(0.1).including(1000));
    for (int k : bits) {
      chart.add(
          "k = " + k,
          Series.Style.LINE,
          bits.indexOf(k),
          Arrays.stream(CAPS)
              .mapToObj(
                  cap -> new Series.Point(cap, figures.get(name(what, CAPPED_KIBIBYTES, cap), k)))
              .toList());
    }
    return chart;
  }
}
