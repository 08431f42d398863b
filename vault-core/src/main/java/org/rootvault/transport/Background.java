package org.rootvault.transport;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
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
          try {
            result.complete(task.run());
          } catch (IOException | RuntimeException | Error e) {
            result.completeExceptionally(e);
          }
        });
    running = result;
  }

  /** Returns the task's result or throws its failure; empty if none was started. */
  public Optional<T> await() throws IOException {
    CompletableFuture<T> result = running;
    running = null;
    Throwable failure = result == null ? null : result.handle((value, thrown) -> thrown).join();
    Workers.rethrow(failure);
    return result == null ? Optional.empty() : Optional.of(result.join());
  }

  @Override
  public void close() {
    if (running != null) {
      running.handle((value, thrown) -> true).join();
      running = null;
    }
  }
}
