package org.rootvault.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;

/**
 * The contract of {@link ObjectStore} as tests. A backend extends this class and supplies a store.
 *
 * <p>Durability and the single try cannot be seen through the interface: each backend tests those
 * against its own disk or network.
 */
public abstract class ObjectStoreContract {
  private static final int ANY_SIZE = Integer.MAX_VALUE;
  private static final int ALL = Integer.MAX_VALUE;
  private static final int THREADS = 16;

  private ObjectStore store;

  /** Returns an empty store. It is called before each test, and the store is closed after it. */
  protected abstract ObjectStore newStore() throws Exception;

  /** Return false for a test server that is known to let two racing creates both win. */
  protected boolean racingCreatesAreAtomic() {
    return true;
  }

  /** Returns the store of the running test. */
  protected final ObjectStore store() {
    return store;
  }

  @BeforeEach
  final void openStore() throws Exception {
    store = newStore();
  }

  @AfterEach
  final void closeStore() throws StoreException {
    if (store != null) {
      store.close();
    }
  }

  @Test
  void newStoreIsEmpty() throws Exception {
    assertThat(store.list("", "", ALL)).isEmpty();
    assertThat(store.list("log/", "", ALL)).isEmpty();
    assertThat(store.get("config", ANY_SIZE)).isEmpty();
    assertThat(store.get("tree/00/1-2-3", ANY_SIZE)).isEmpty();
  }

  @Test
  void returnsWhatWasPut() throws Exception {
    for (int size : new int[] {1, 8191, 8192, 256 << 10, (3 << 20) + 1}) {
      byte[] content = random(size);
      store.put("tree/00/" + size, content);
      assertThat(content).as("the caller's array").isEqualTo(random(size));
      assertThat(read("tree/00/" + size)).isEqualTo(content);
    }
  }

  @Test
  void keepsEmptyObjects() throws Exception {
    store.put("put", new byte[0]);
    assertThat(store.create("created", new byte[0])).isTrue();
    assertThat(store.create("created", bytes("late"))).isFalse();
    assertThat(store.get("put", 0).orElseThrow()).isEmpty();
    assertThat(read("created")).isEmpty();
    assertThat(store.list("", "", ALL)).containsExactly("created", "put");
  }

  @Test
  void takesEveryShapeOfKey() throws Exception {
    List<String> keys = List.of("0", "a--b", "a..b", "a.tmp", "b/c/d/e/f", "c-/d.e", "z9-");
    for (String key : keys) {
      store.put(key, bytes(key));
    }
    assertThat(store.list("", "", ALL)).isEqualTo(keys);
    for (String key : keys) {
      assertThat(read(key)).isEqualTo(bytes(key));
    }
  }

  @Test
  void putReplaces() throws Exception {
    store.put("keys/a", bytes("the longer first"));
    store.put("keys/a", bytes("second"));
    assertThat(read("keys/a")).isEqualTo(bytes("second"));
    assertThat(store.list("", "", ALL)).containsExactly("keys/a");
  }

  @Test
  void refusesAnObjectOverTheCallersLimit() throws Exception {
    byte[] content = random(100_000);
    store.put("big", content);
    for (int limit : new int[] {0, 1, content.length - 1}) {
      assertThatExceptionOfType(StoreException.class)
          .isThrownBy(() -> store.get("big", limit))
          .extracting(StoreException::kind)
          .isEqualTo(StoreException.Kind.TOO_LARGE);
    }
    assertThat(store.get("big", content.length).orElseThrow()).isEqualTo(content);
  }

  @Test
  void createLeavesTakenKeysAlone() throws Exception {
    assertThat(store.create("log/1", bytes("first"))).isTrue();
    assertThat(store.create("log/1", bytes("second"))).isFalse();
    assertThat(store.create("log/1", bytes("first"))).isFalse();
    assertThat(read("log/1")).isEqualTo(bytes("first"));

    store.put("log/2", bytes("put"));
    assertThat(store.create("log/2", bytes("created"))).isFalse();
    assertThat(read("log/2")).isEqualTo(bytes("put"));
    assertThat(store.list("", "", ALL)).containsExactly("log/1", "log/2");
  }

  @Test
  void deletedKeyCanBeCreatedAgain() throws Exception {
    store.create("log/1", bytes("first"));
    store.delete(List.of("log/1"));
    assertThat(store.get("log/1", ANY_SIZE)).isEmpty();
    assertThat(store.list("", "", ALL)).isEmpty();
    assertThat(store.create("log/1", bytes("second"))).isTrue();
    assertThat(read("log/1")).isEqualTo(bytes("second"));
  }

  @Test
  void exactlyOneRacingCreateWins() throws Exception {
    assumeTrue(racingCreatesAreAtomic(), "this server lets two racing creates both win");
    int racers = 8;
    for (int race = 0; race < 20; race++) {
      String key = "race-" + race % 4 + "/" + race;
      CyclicBarrier start = new CyclicBarrier(racers);
      List<Boolean> won =
          inParallel(
              racers,
              racer -> {
                start.await();
                return store.create(key, random(1000 + racer));
              });
      assertThat(won).as(key).containsOnlyOnce(true);
      assertThat(read(key)).isEqualTo(random(1000 + won.indexOf(true)));
    }
  }

  @Test
  void listsInKeyOrderAcrossFolders() throws Exception {
    // '-' and '.' sort before '/', and digits after it: a walk by folder name gets this wrong.
    List<String> keys = List.of("a-b", "a.b/c", "a/a-b", "a/a/z", "a/b", "a0", "b");
    for (int i = keys.size() - 1; i >= 0; i--) {
      store.put(keys.get(i), bytes("x"));
    }
    List<String> afters = new ArrayList<>(keys);
    afters.addAll(List.of("", "0", "a", "a/", "a/a", "a/a/", "a/a/zz", "a/~", "A b&c=+", "~"));
    for (String prefix : List.of("", "a/", "a/a/")) {
      for (String after : afters) {
        for (int limit : new int[] {1, 2, ALL}) {
          assertThat(store.list(prefix, after, limit))
              .as("list(\"%s\", \"%s\", %d)", prefix, after, limit)
              .isEqualTo(
                  keys.stream()
                      .filter(key -> key.startsWith(prefix) && key.compareTo(after) > 0)
                      .limit(limit)
                      .toList());
        }
      }
    }
    assertThat(store.list("", "", 0)).isEmpty();
  }

  @Test
  void listLeavesOutSiblingPrefixes() throws Exception {
    for (String key : List.of("lo/1", "log-old/1", "log.x", "log/1", "logs/1", "x/log/1")) {
      store.put(key, bytes(key));
    }
    assertThat(store.list("log/", "", ALL)).containsExactly("log/1");
    assertThat(store.list("l/", "", ALL)).isEmpty();
    assertThat(store.list("log.x/", "", ALL)).isEmpty();
  }

  @Test
  void listsPastOnePageAndDeletesAtTheLimit() throws Exception {
    int count = Math.max(1000, store.deleteLimit()) + 30;
    List<String> keys = IntStream.range(0, count).mapToObj(ObjectStoreContract::logKey).toList();
    inParallel(count, i -> store.create(keys.get(i), new byte[1]));

    assertThat(store.list("log/", "", ALL)).isEqualTo(keys);
    assertThat(store.list("log/", "", 1000)).isEqualTo(keys.subList(0, 1000));
    assertThat(store.list("", keys.get(9), 1001)).isEqualTo(keys.subList(10, 1011));
    assertThat(store.list("log/", keys.get(1010), count)).isEqualTo(keys.subList(1011, count));

    store.delete(keys.subList(0, store.deleteLimit()));
    assertThat(store.list("", "", ALL)).isEqualTo(keys.subList(store.deleteLimit(), count));
  }

  @Test
  void deletePassesOverMissingKeys() throws Exception {
    store.delete(List.of("nothing/yet"));
    for (String key : List.of("a/1", "a/10", "b/1")) {
      store.put(key, bytes(key));
    }
    store.delete(List.of());
    store.delete(List.of("a/0", "a/1", "c/d/1", "b/1"));
    assertThat(store.list("", "", ALL)).containsExactly("a/10");
  }

  @Test
  void manyCallsRunAtOnce() throws Exception {
    inParallel(
        128,
        i -> {
          String key = "tree/" + i % 5 + "/" + i;
          store.put(key, random(20_000 + i));
          assertThat(read(key)).isEqualTo(random(20_000 + i));
          if (i % 2 == 0) {
            store.delete(List.of(key));
            assertThat(store.get(key, ANY_SIZE)).isEmpty();
          }
          return true;
        });
    assertThat(store.list("tree/", "", ALL)).hasSize(64).isSorted();
  }

  @Test
  void readersNeverSeePartOfAnObject() throws Exception {
    int size = 200_000;
    store.put("keys/a", filled(size, 0));
    whileWriting(
        30,
        step -> store.put("keys/a", filled(size + step, step)),
        () -> {
          byte[] seen = read("keys/a");
          assertThat(seen).isEqualTo(filled(size + seen[0], seen[0]));
        });
  }

  @Test
  void listDoesNotMissTheMovingEndOfTheLog() throws Exception {
    store.put("log/0", bytes("stays"));
    store.put(logKey(0), bytes("moves"));
    whileWriting(
        100,
        step -> {
          store.create(logKey(step), bytes("moves"));
          store.delete(List.of(logKey(step - 1)));
        },
        () ->
            assertThat(store.list("log/", "", ALL))
                .startsWith("log/0")
                .hasSizeGreaterThan(1)
                .isSorted()
                .doesNotHaveDuplicates());
  }

  @Test
  void describesItself() {
    assertThat(store.location()).isNotBlank();
    assertThat(store.deleteLimit()).isPositive();
    assertThat(store.warnings()).isEmpty();
  }

  private interface Task<T> {
    T run(int index) throws Exception;
  }

  private interface Write {
    void run(int step) throws Exception;
  }

  private interface Check {
    void run() throws Exception;
  }

  /** Repeats {@code check} for as long as another thread takes to run steps 1 to {@code steps}. */
  private static void whileWriting(int steps, Write write, Check check) throws Exception {
    AtomicBoolean done = new AtomicBoolean();
    inParallel(
        2,
        role -> {
          try {
            if (role == 0) {
              for (int step = 1; step <= steps; step++) {
                write.run(step);
              }
            } else {
              do {
                check.run();
              } while (!done.get());
            }
            return true;
          } finally {
            done.set(true);
          }
        });
  }

  private static <T> List<T> inParallel(int count, Task<T> task) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try {
      List<Callable<T>> calls =
          IntStream.range(0, count).<Callable<T>>mapToObj(i -> () -> task.run(i)).toList();
      List<T> results = new ArrayList<>();
      for (Future<T> result : threads.invokeAll(calls)) {
        results.add(result.get());
      }
      return results;
    } finally {
      threads.shutdownNow();
    }
  }

  private byte[] read(String key) throws StoreException {
    return store.get(key, ANY_SIZE).orElseThrow(() -> new AssertionError(key + " is missing"));
  }

  private static String logKey(int number) {
    return "log/" + (100_000 + number);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  private static byte[] random(int size) {
    byte[] content = new byte[size];
    new Random(size).nextBytes(content);
    return content;
  }

  private static byte[] filled(int size, int value) {
    byte[] content = new byte[size];
    Arrays.fill(content, (byte) value);
    return content;
  }
}
