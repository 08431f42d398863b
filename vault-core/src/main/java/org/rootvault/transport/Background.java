package org.rootvault.transport;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * One task at a time beside the caller, so that a stage of a pipeline overlaps with the next.
 * Closing waits for the task, since it may use what the caller is about to release.
 */
public final class Background<T> implements AutoCloseable {
  /** The work. */
  public interface Task<T> {
    T run() throws IOException;
  }

  private final Workers workers;
  private @Nullable CompletableFuture<T> running;
  private @Nullable Thread thread;

  public Background(Workers workers) {
    this.workers = workers;
  }

  /** Starts a task. The one before it must have been awaited. */
  public void start(Task<T> task) throws IOException {
    if (running != null) {
      throw new IllegalStateException("a task is under way");
    }
    CompletableFuture<T> result = new CompletableFuture<>();
    workers.execute(
        () -> {
          setThread(Thread.currentThread());
          try {
            result.complete(task.run());
          } catch (IOException | RuntimeException | Error e) {
            result.completeExceptionally(e);
          } finally {
            clearThread();
          }
        });
    running = result;
  }

  private synchronized void setThread(Thread current) {
    thread = current;
  }

  private synchronized void clearThread() {
    if (Thread.currentThread().equals(thread)) {
      thread = null;
    }
  }

  private synchronized void passOnInterrupt() {
    if (thread != null) {
      thread.interrupt();
    }
  }

  /** Returns the task's result or throws its failure; empty if none was started. */
  public Optional<T> await() throws IOException {
    CompletableFuture<T> result = running;
    if (result == null) {
      return Optional.empty();
    }
    Workers.rethrow(end(result));
    return Optional.of(result.join());
  }

  /** Waits for the task, which an interrupt is passed on to, and returns its failure if any. */
  private @Nullable Throwable end(CompletableFuture<T> result) {
    running = null;
    try {
      result.get();
      return null;
    } catch (ExecutionException e) {
      return e.getCause();
    } catch (InterruptedException e) {
      passOnInterrupt();
      result.handle((value, thrown) -> true).join();
      Thread.currentThread().interrupt();
      return new InterruptedIOException("interrupted");
    }
  }

  @Override
  public void close() {
    if (running != null) {
      end(running);
    }
  }
}
