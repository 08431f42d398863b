import java.util.ArrayList;
import java.util.List;
import org.rootvault.transport.RecordingStore.Request;
import org.rootvault.transport.RecordingStore.Verb;

/**
 * A link in virtual time. A stage is the requests that the product has under way together; it takes
 * one round trip for each 64 of them, and the time for their bytes.
 *
 * @param bytesPerSecond in each direction
 */
record Network(double bytesPerSecond) {
  private static final double ROUND_TRIP = 0.030;
  private static final int CONNECTIONS = 64;

  /** Requests that go out together. */
  record Stage(int requests, long bytes) {}

  /** Cuts the requests of one round where the product waits for all answers. */
  static List<Stage> stagesOf(List<Request> requests) {
    List<Stage> stages = new ArrayList<>();
    String last = "";
    for (Request request : requests) {
      // A record's second copy goes out together with the listing that confirms it.
      boolean confirms =
          request.key().startsWith("log/records/")
              && (request.verb() == Verb.PUT || request.verb() == Verb.LIST);
      String kind = confirms ? "confirm" : request.verb().name();
      Stage open = kind.equals(last) ? stages.remove(stages.size() - 1) : new Stage(0, 0);
      stages.add(new Stage(open.requests + 1, open.bytes + request.bytes()));
      last = kind;
    }
    return stages;
  }

  double seconds(List<Stage> stages) {
    return stages.stream()
        .mapToDouble(
            stage ->
                Math.ceil((double) stage.requests / CONNECTIONS) * ROUND_TRIP
                    + stage.bytes / bytesPerSecond)
        .sum();
  }
}
