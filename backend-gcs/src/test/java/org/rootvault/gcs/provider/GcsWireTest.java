package org.rootvault.gcs.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.rootvault.store.StoreException.Kind.NO_SUCH_BUCKET;
import static org.rootvault.store.StoreException.Kind.TOO_LARGE;
import static org.rootvault.store.StoreException.Kind.TRANSIENT;

import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreOptions;
import org.rootvault.testkit.Fault;
import org.rootvault.testkit.FaultProxy;

/** What goes over the wire to a real server, and what a broken wire does. */
class GcsWireTest {
  private static URI server;

  private final List<ObjectStore> opened = new ArrayList<>();
  private FaultProxy proxy;
  private String bucket;

  @BeforeAll
  static void findServer() {
    server = FakeGcs.require(GcsWireTest.class);
  }

  @BeforeEach
  void start() throws Exception {
    proxy = FaultProxy.start(server);
    bucket = FakeGcs.newBucket(server, false);
  }

  @AfterEach
  void stop() throws Exception {
    for (ObjectStore store : opened) {
      store.close();
    }
    proxy.close();
  }

  @Test
  void everyCallIsOneRequestOnTheSameConnection() throws Exception {
    ObjectStore store = open(StoreOptions.defaults());
    for (Call call : List.of(Call.PUT, Call.GET, Call.CREATE, Call.LIST, Call.DELETE, Call.GET)) {
      call.on(store);
      assertThat(proxy.takeLog()).as(call.name()).hasSize(1);
    }
    assertThat(proxy.connections()).isEqualTo(1);
  }

  @Test
  void uploadsAreNotCompressed() throws Exception {
    ObjectStore store = open(StoreOptions.defaults());
    store.put("put", new byte[100_000]);
    store.create("created", new byte[100_000]);
    assertThat(proxy.log())
        .hasSize(2)
        .allSatisfy(sent -> assertThat(sent.requestBytes()).isBetween(100_000, 101_000));
  }

  @ParameterizedTest
  @EnumSource
  void quickFaultIsTransientAndNotRetried(Call call) throws Exception {
    // With one connection, a fault that leaked it would block the next call.
    ObjectStore store = open(StoreOptions.defaults().withConnections(1));
    for (Fault fault : Fault.quick()) {
      Call.PUT.on(store);
      proxy.takeLog();
      proxy.script(fault);
      call.failsOn(store, TRANSIENT);
      assertThat(proxy.takeLog()).as("%s", fault).hasSize(1);
      call.on(store);
    }
  }

  @ParameterizedTest
  @EnumSource
  void stallInTheReplyIsTransient(Call call) throws Exception {
    Call.PUT.on(open(StoreOptions.defaults()));
    ObjectStore store = open(StoreOptions.defaults().withStallTimeout(Duration.ofMillis(300)));
    proxy.script(Fault.STALL_IN_BODY);
    assertThat(call.failsOn(store, TRANSIENT)).hasMessageContaining("stalled");
  }

  @Test
  void createWhoseReplyWasLostCanBeReadBack() throws Exception {
    ObjectStore store = open(StoreOptions.defaults());
    proxy.script(Fault.LOST_REPLY);
    Call.CREATE.failsOn(store, TRANSIENT);
    assertThat(store.create(Call.KEY, new byte[1])).isFalse();
    assertThat(store.get(Call.KEY, 1000).orElseThrow()).hasSize(1000);
  }

  @Test
  void oversizedObjectIsNotReadToItsEnd() throws Exception {
    ObjectStore store = open(StoreOptions.defaults().withConnections(1));
    store.put("big", new byte[1 << 20]);
    assertThat(assertThrows(StoreException.class, () -> store.get("big", 1000)).kind())
        .isEqualTo(TOO_LARGE);
    assertThat(store.get("big", 1 << 20)).isPresent();
    assertThat(proxy.connections()).as("the first one was dropped, not drained").isEqualTo(2);
  }

  @ParameterizedTest
  @EnumSource
  void missingBucketIsNotTakenForMissingObjects(Call call) throws Exception {
    bucket = "never-created";
    assertThat(call.failsOn(open(StoreOptions.defaults()), NO_SUCH_BUCKET))
        .hasMessageContaining("gcloud storage buckets create gs://never-created");
  }

  @Test
  void warnsOfVersioning() throws Exception {
    bucket = FakeGcs.newBucket(server, true);
    assertThat(open(StoreOptions.defaults()).warnings())
        .singleElement()
        .asString()
        .contains("--no-versioning");
  }

  @Test
  void usesAsManyConnectionsAsAskedAndKeepsThem() throws Exception {
    ObjectStore store = open(StoreOptions.defaults().withConnections(24));
    // The proxy answers nothing until all 24 are open, so fewer at once could not pass.
    proxy.always(request -> awaitConnections(24), Fault.NONE);
    for (int round = 0; round < 2; round++) {
      inParallel(48, key -> store.create(key, new byte[100]));
    }
    assertThat(proxy.connections()).isEqualTo(24);
  }

  @Test
  void contentSurvivesRandomFaults() throws Exception {
    ObjectStore store = open(StoreOptions.defaults().withConnections(8));
    proxy.failRandomly(0.2, 1, Fault.quick());
    inParallel(
        40,
        key -> {
          byte[] content = new byte[50_000];
          new Random(key.hashCode()).nextBytes(content);
          retry(() -> store.create(key, content));
          Optional<byte[]> read = retry(() -> store.get(key, content.length));
          assertThat(read.orElseThrow()).isEqualTo(content);
        });
    assertThat(retry(() -> store.list("", "", 100))).hasSize(40);
    assertThat(proxy.log()).anyMatch(exchange -> !exchange.fault().equals(Fault.NONE));
  }

  private boolean awaitConnections(int count) {
    for (int wait = 0; wait < 500 && proxy.connections() < count; wait++) {
      LockSupport.parkNanos(10_000_000);
    }
    return true;
  }

  private ObjectStore open(StoreOptions options) throws StoreException {
    ObjectStore store =
        new GcsStoreProvider().open("gs://" + bucket, options.withEndpoint(proxy.endpoint()));
    opened.add(store);
    return store;
  }

  private static <T> T retry(Callable<T> call) throws Exception {
    for (int attempt = 1; ; attempt++) {
      try {
        return call.call();
      } catch (StoreException e) {
        if (e.kind() != TRANSIENT || attempt == 20) {
          throw e;
        }
      }
    }
  }

  private interface KeyTask {
    void run(String key) throws Exception;
  }

  private static void inParallel(int count, KeyTask task) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(count);
    try {
      List<Future<?>> results = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        String key = "tree/" + i;
        results.add(
            threads.submit(
                () -> {
                  task.run(key);
                  return key;
                }));
      }
      for (Future<?> result : results) {
        result.get();
      }
    } finally {
      threads.shutdownNow();
    }
  }
}
