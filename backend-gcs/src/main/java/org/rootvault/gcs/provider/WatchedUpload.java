package org.rootvault.gcs.provider;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import org.apache.http.HttpEntity;
import org.apache.http.entity.HttpEntityWrapper;

/**
 * A request body that aborts its request when the server stops reading. A socket has no timeout for
 * writes, so another thread must watch.
 */
final class WatchedUpload extends HttpEntityWrapper {
  /** Progress is seen between writes, so a slow link must not be handed one long one. */
  private static final int SLICE_BYTES = 8 << 10;

  private static final int CHECKS_PER_TIMEOUT = 4;
  private static final ScheduledExecutorService WATCHDOG = watchdog();

  private final long stallMillis;
  private final Runnable abort;
  private volatile long progressNanos;
  private volatile boolean stalled;

  WatchedUpload(HttpEntity body, long stallMillis, Runnable abort) {
    super(body);
    this.stallMillis = stallMillis;
    this.abort = abort;
  }

  boolean stalled() {
    return stalled;
  }

  @Override
  public void writeTo(OutputStream socket) throws IOException {
    progressNanos = System.nanoTime();
    long period = Math.max(1, stallMillis / CHECKS_PER_TIMEOUT);
    Future<?> watch = WATCHDOG.scheduleWithFixedDelay(this::check, period, period, MILLISECONDS);
    try {
      OutputStream watched = new Progress(socket);
      super.writeTo(watched);
      // Closing sends what is buffered and the last chunk, which can block as well.
      watched.close();
    } finally {
      watch.cancel(false);
    }
  }

  private void check() {
    if (System.nanoTime() - progressNanos > MILLISECONDS.toNanos(stallMillis)) {
      stalled = true;
      abort.run();
    }
  }

  private static ScheduledExecutorService watchdog() {
    ScheduledThreadPoolExecutor executor =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              Thread thread = new Thread(task, "gcs-upload-watchdog");
              thread.setDaemon(true);
              return thread;
            });
    executor.setRemoveOnCancelPolicy(true);
    executor.setKeepAliveTime(10, SECONDS);
    executor.allowCoreThreadTimeOut(true);
    return executor;
  }

  private final class Progress extends FilterOutputStream {
    Progress(OutputStream socket) {
      super(socket);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      for (int done = 0; done < length; done += SLICE_BYTES) {
        out.write(bytes, offset + done, Math.min(SLICE_BYTES, length - done));
        progressNanos = System.nanoTime();
      }
    }
  }
}
