package org.rootvault.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.UUID;

/** The servers that {@code scripts/test-servers} starts. */
final class TestServers {
  private TestServers() {}

  /** With no endpoint set, the test is skipped, or fails in CI. */
  static URI require(String variable) {
    String endpoint = System.getenv().getOrDefault(variable, "");
    if (endpoint.isEmpty()) {
      String reason = variable + " is not set; run: eval \"$(scripts/test-servers start)\"";
      assertThat(System.getenv("CI")).as("CI may not skip: " + reason).isNotEqualTo("true");
      System.err.println("SKIPPED: " + reason);
      abort(reason);
    }
    return URI.create(endpoint);
  }

  /** Creates a bucket on LocalStack, which checks no signature, and returns a store in it. */
  static String newS3Store(URI endpoint) throws IOException, InterruptedException {
    String bucket = "cli-" + UUID.randomUUID();
    send(
        HttpRequest.newBuilder(endpoint.resolve("/" + bucket))
            .PUT(HttpRequest.BodyPublishers.noBody()));
    return "s3://" + bucket + "/vault";
  }

  static String newGcsStore(URI endpoint) throws IOException, InterruptedException {
    String bucket = "cli-" + UUID.randomUUID();
    send(
        HttpRequest.newBuilder(endpoint.resolve("/storage/v1/b?project=test"))
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString("{\"name\":\"" + bucket + "\"}")));
    return "gs://" + bucket + "/vault";
  }

  private static void send(HttpRequest.Builder request) throws IOException, InterruptedException {
    HttpResponse<String> response =
        HttpClient.newHttpClient()
            .send(
                request.version(HttpClient.Version.HTTP_1_1).build(),
                HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
  }
}
