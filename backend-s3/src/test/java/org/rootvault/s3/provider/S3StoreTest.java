package org.rootvault.s3.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.rootvault.s3.provider.S3Fixtures.assertFails;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rootvault.s3.S3Stores;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException.Kind;
import org.rootvault.store.StoreOptions;
import org.rootvault.testkit.Fault;
import org.rootvault.testkit.FaultProxy;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;

class S3StoreTest {
  private static final byte[] CONTENT = {1, 2, 3};

  private final String bucket = S3Fixtures.newBucket();
  private FaultProxy proxy;
  private StoreOptions options;

  @BeforeEach
  void startProxy() throws IOException {
    proxy = FaultProxy.start(S3Fixtures.server().endpoint());
    options = S3Fixtures.options(proxy.endpoint());
  }

  @AfterEach
  void stopProxy() throws IOException {
    proxy.close();
  }

  @ParameterizedTest
  @CsvSource({
    "s3://b1, s3://b1",
    "S3://b1/, s3://b1",
    "s3://b.1/My vault/x//, s3://b.1/My vault/x"
  })
  void readsLocationsWithoutSendingAnything(String typed, String shown) throws IOException {
    try (ObjectStore store = S3Fixtures.open(typed, options)) {
      assertThat(store.location()).isEqualTo(shown);
    }
    assertThat(proxy.connections()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "s3://",
        "s3:bucket",
        "s3:///prefix",
        "s3://id:hunter2@bucket/x",
        "s3://bucket/x?token=hunter2",
        "s3://host:9000/bucket",
        "s3://bucket//x",
        "s3://bucket/a/../b",
        "s3://fast--use1-az4--x-s3/x"
      })
  void refusesMalformedLocations(String location) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> S3Fixtures.open(location, options))
        .withMessageNotContaining("hunter2");
  }

  @Test
  void refusesMalformedRegion() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> S3Fixtures.open("s3://bucket", options.withRegion("eu west")))
        .withMessageContaining("eu west");
  }

  @Test
  void eachCallIsOnePlainRequestOnTheSameConnection() throws IOException {
    try (ObjectStore store = S3Fixtures.open("s3://" + bucket, options)) {
      store.put("a", new byte[2 << 20]);
      store.create("a", CONTENT);
      store.get("a", 2 << 20);
      store.get("missing", 3);
      store.list("", "", 10);
      store.delete(List.of("a", "b", "c"));
    }
    List<FaultProxy.Exchange> log = proxy.log();
    assertThat(log)
        .extracting(exchange -> exchange.request().method() + " " + exchange.status())
        .containsExactly("PUT 200", "PUT 412", "GET 200", "GET 404", "GET 200", "POST 200");
    assertThat(proxy.connections()).isEqualTo(1);
    assertThat(log.get(0).requestBytes()).isEqualTo(2 << 20);
    assertThat(log.get(0).request().headers())
        .doesNotContainKeys("Expect", "Content-MD5", "x-amz-trailer", "x-amz-checksum-crc32");
    assertThat(log.get(5).request().headers()).containsKey("Content-MD5");
  }

  @Test
  void allConnectionsCarryRequestsAtOnceAndAreReused() throws Exception {
    int connections = options.connections();
    CyclicBarrier allArrived = new CyclicBarrier(connections);
    ExecutorService threads = Executors.newCachedThreadPool();
    HttpServer server = HttpServer.create(freePort(), connections);
    server.setExecutor(threads);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            allArrived.await(60, TimeUnit.SECONDS);
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(CONTENT);
          } catch (Exception e) {
            throw new IOException(e);
          }
        });
    server.start();
    URI target = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
    try (FaultProxy counter = FaultProxy.start(target);
        ObjectStore store =
            S3Fixtures.open("s3://bucket", S3Fixtures.options(counter.endpoint()))) {
      Callable<byte[]> get = () -> store.get("a", 3).orElseThrow();
      for (Future<byte[]> got : threads.invokeAll(Collections.nCopies(2 * connections, get))) {
        assertThat(got.get()).isEqualTo(CONTENT);
      }
      assertThat(counter.connections()).isEqualTo(connections);
    } finally {
      server.stop(0);
      threads.shutdownNow();
    }
  }

  @Test
  void boundsBodyOfUnknownLength() throws IOException {
    HttpServer server = HttpServer.create(freePort(), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, 0);
            do {
              exchange.getResponseBody().write(CONTENT);
            } while (exchange.getRequestURI().getPath().endsWith("endless"));
          }
        });
    server.start();
    URI endpoint = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
    try (ObjectStore store = S3Fixtures.open("s3://bucket", S3Fixtures.options(endpoint))) {
      assertThat(store.get("a", 3).orElseThrow()).isEqualTo(CONTENT);
      assertFails(() -> store.get("endless", 1000), Kind.TOO_LARGE);
    } finally {
      server.stop(0);
    }
  }

  @Test
  void keepsToItsPrefixAndPassesOverForeignObjects() throws IOException {
    try (S3Client admin = S3Fixtures.plainClient(proxy.endpoint());
        ObjectStore store = S3Fixtures.open("s3://" + bucket + "/é v+1", options)) {
      for (String name : List.of("é v+1/.DS_Store", "é v+1/README", "é v+1-old/a", "a")) {
        admin.putObject(request -> request.bucket(bucket).key(name), RequestBody.empty());
      }
      store.put("b", CONTENT);
      assertThat(store.list("", "", 1)).containsExactly("b");
      store.delete(List.of("a", "b"));
      assertThat(admin.listObjectsV2(request -> request.bucket(bucket)).contents()).hasSize(4);
    }
  }

  @Test
  void warnsOfVersioning() throws IOException {
    try (S3Client admin = S3Fixtures.plainClient(proxy.endpoint());
        ObjectStore store = S3Fixtures.open("s3://" + bucket, options)) {
      admin.putBucketVersioning(
          request -> request.bucket(bucket).versioningConfiguration(to -> to.status("Enabled")));
      assertThat(store.warnings()).singleElement().asString().contains(bucket, "versioning");
    }
  }

  @Test
  void callersClientTriesOnceAndStaysOpen() throws IOException {
    try (S3Client client = S3Fixtures.plainClient(proxy.endpoint())) {
      try (ObjectStore store = S3Stores.using(client, "s3://" + bucket + "/v")) {
        proxy.script(Fault.LOST_REPLY);
        assertFails(() -> store.create("a", CONTENT), Kind.TRANSIENT);
        assertThat(proxy.log()).hasSize(1);
        assertThat(store.get("a", 3).orElseThrow()).isEqualTo(CONTENT);
      }
      proxy.script(Fault.SERVER_ERROR);
      assertThat(client.getObjectAsBytes(get -> get.bucket(bucket).key("v/a")).asByteArray())
          .isEqualTo(CONTENT);
    }
  }

  private static InetSocketAddress freePort() throws IOException {
    return new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0);
  }
}
