package org.rootvault.cli;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.testkit.MemoryStore;

/** A store in memory whose rounds a test can count, hold and fail. */
public final class WatchedStore {
  /** A round that waits, with its intent written, until the test lets it go on. */
  public static final class Hold {
    private final CountDownLatch reached = new CountDownLatch(1);
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();

    /** Returns once a round has run into this. */
    public void await() throws InterruptedException {
      reached.await();
    }

    /** Lets the round go on. */
    public void release() {
      released.complete(true);
    }
  }

  private final MemoryStore memory = new MemoryStore();
  private final AtomicInteger records = new AtomicInteger();
  private final Map<Integer, Hold> holds = new ConcurrentHashMap<>();
  private volatile int lastRecord = Integer.MAX_VALUE;
  private volatile boolean broken;

  /** The store, to give to a vault. */
  public ObjectStore store() {
    return (ObjectStore)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ObjectStore.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("create")
                  && arguments[0].toString().startsWith("log/records/")) {
                beforeRecord();
              }
              if (broken && arguments != null) {
                throw new StoreException(StoreException.Kind.FAILED, "the store is broken");
              }
              try {
                return method.invoke(memory, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }

  private void beforeRecord() {
    int number = records.incrementAndGet();
    broken |= number > lastRecord;
    Hold hold = holds.remove(number);
    if (hold != null) {
      hold.reached.countDown();
      hold.released.join();
    }
  }

  /** Counts from here. */
  public void reset() {
    records.set(0);
    lastRecord = Integer.MAX_VALUE;
    broken = false;
  }

  /** The rounds since the reset. Each writes an intent and a commit. */
  public int rounds() {
    return records.get() / 2;
  }

  /** Holds a round before its commit. The first after the reset is 1. */
  public Hold hold(int round) {
    Hold hold = new Hold();
    holds.put(2 * round, hold);
    return hold;
  }

  /** Fails every request once a round after so many begins. */
  public void breakAfter(int rounds) {
    lastRecord = 2 * rounds;
  }
}
