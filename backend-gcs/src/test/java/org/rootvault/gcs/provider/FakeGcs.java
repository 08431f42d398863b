package org.rootvault.gcs.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.UUID;

/** The fake-gcs-server that {@code scripts/test-servers} starts. */
final class FakeGcs {
  private static final String VARIABLE = "ROOTVAULT_TEST_GCS_ENDPOINT";

  private FakeGcs() {}

  /** Returns its endpoint. With none set, the suite is skipped, or fails in CI. */
  static URI require(Class<?> suite) {
    String endpoint = System.getenv().getOrDefault(VARIABLE, "");
    if (!endpoint.isEmpty()) {
      return URI.create(endpoint);
    }
    String reason =
        "%s needs %s; run: eval \"$(scripts/test-servers start)\""
            .formatted(suite.getSimpleName(), VARIABLE);
    if ("true".equals(System.getenv("CI"))) {
      return fail(reason);
    }
    System.err.println("SKIPPED: " + reason);
    return abort(reason);
  }

  /** Creates an empty bucket and returns its name. */
  static String newBucket(URI endpoint, boolean versioned)
      throws IOException, InterruptedException {
    String name = "test-" + UUID.randomUUID();
    String json = "{\"name\":\"%s\",\"versioning\":{\"enabled\":%b}}".formatted(name, versioned);
    HttpRequest request =
        HttpRequest.newBuilder(endpoint.resolve("/storage/v1/b?project=test"))
            .version(HttpClient.Version.HTTP_1_1)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(json))
            .build();
    HttpResponse<String> response =
        HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return name;
  }
}
