package org.rootvault;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;

/** Runs threads one at a time, in virtual time and in an order that follows from a seed. */
final class Baton {
  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task);
            thread.setDaemon(true);
            return thread;
          });

  private static final class Runner {
    final Semaphore go = new Semaphore(0);
    long wakesAt;
  }

  private final Random random;
  private final List<Runner> runners = new ArrayList<>();
  private final Semaphore finished = new Semaphore(0);
  private Runner current;
  private Throwable failure;
  private long now;

  Baton(Random random) {
    this.random = random;
  }

  long now() {
    return now;
  }

  /** Runs the tasks to their ends. The first failure kills the others and is thrown. */
  void run(List<? extends Callable<?>> tasks) throws InterruptedException {
    for (Callable<?> task : tasks) {
      Runner runner = new Runner();
      runners.add(runner);
      THREADS.execute(
          () -> {
            runner.go.acquireUninterruptibly();
            try {
              task.call();
            } catch (Throwable e) {
              failure = failure == null ? e : failure;
            }
            runners.remove(runner);
            pass();
          });
    }
    pass();
    finished.acquire();
    if (failure != null) {
      throw new AssertionError(failure.toString(), failure);
    }
  }

  /** Lets the others run for so long; with 0, perhaps. */
  void sleep(long nanos) {
    Runner self = current;
    self.wakesAt = now + nanos;
    pass();
    self.go.acquireUninterruptibly();
    if (failure != null) {
      throw new IllegalStateException("another device has failed");
    }
  }

  private void pass() {
    if (runners.isEmpty()) {
      finished.release();
      return;
    }
    now = Math.max(now, runners.stream().mapToLong(runner -> runner.wakesAt).min().orElseThrow());
    List<Runner> awake = runners.stream().filter(runner -> runner.wakesAt <= now).toList();
    current = awake.get(random.nextInt(awake.size()));
    current.go.release();
  }
}
