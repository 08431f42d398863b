package org.rootvault.s3.provider;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import software.amazon.awssdk.http.AbortableInputStream;
import software.amazon.awssdk.http.ContentStreamProvider;
import software.amazon.awssdk.http.ExecutableHttpRequest;
import software.amazon.awssdk.http.HttpExecuteRequest;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpClient;

/**
 * Aborts requests that have stopped moving bytes. A socket timeout cannot do this: it does not
 * cover a blocked write, and it fires on an upload that is still draining from the kernel's buffer.
 *
 * <p>That draining is invisible here too, and on a slow link with many connections it outlasts the
 * timeout. So an upload gets longer, up to {@link #longestWait}, while other uploads are moving.
 */
final class StallGuard implements SdkHttpClient {
  private static final int BUSY_LINK_FACTOR = 6;

  private final SdkHttpClient http;
  private final Duration timeout;
  private final LongSupplier nanoTime;
  private final Set<Exchange> active = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService watcher =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "s3-stall-guard");
            thread.setDaemon(true);
            return thread;
          });
  private volatile long anyUploadMoved;

  @SuppressWarnings("FutureReturnValueIgnored") // The task runs until close.
  StallGuard(SdkHttpClient http, Duration timeout, LongSupplier nanoTime) {
    this.http = http;
    this.timeout = timeout;
    this.nanoTime = nanoTime;
    this.anyUploadMoved = nanoTime.getAsLong();
    long period = Math.max(1, timeout.toMillis() / 10);
    watcher.scheduleWithFixedDelay(this::abortStalled, period, period, TimeUnit.MILLISECONDS);
  }

  static Duration longestWait(Duration timeout) {
    return timeout.multipliedBy(BUSY_LINK_FACTOR);
  }

  @Override
  public ExecutableHttpRequest prepareRequest(HttpExecuteRequest request) {
    return new Exchange(request);
  }

  @Override
  public String clientName() {
    return http.clientName();
  }

  @Override
  public void close() {
    watcher.shutdownNow();
    http.close();
  }

  void abortStalled() {
    long now = nanoTime.getAsLong();
    boolean linkBusy = now - anyUploadMoved < timeout.toNanos();
    for (Exchange exchange : active) {
      Duration allowed = exchange.uploading && linkBusy ? longestWait(timeout) : timeout;
      if (now - exchange.moved > allowed.toNanos()) {
        exchange.stalled = true;
        exchange.abort();
      }
    }
  }

  /** One request, watched from its call until its reply is closed. */
  private final class Exchange implements ExecutableHttpRequest {
    private final ExecutableHttpRequest request;
    private volatile long moved;
    private volatile boolean uploading;
    private volatile boolean stalled;

    Exchange(HttpExecuteRequest original) {
      HttpExecuteRequest.Builder watched =
          HttpExecuteRequest.builder().request(original.httpRequest());
      original.metricCollector().ifPresent(watched::metricCollector);
      original.contentStreamProvider().map(this::watch).ifPresent(watched::contentStreamProvider);
      request = http.prepareRequest(watched.build());
    }

    @Override
    public HttpExecuteResponse call() throws IOException {
      moved = nanoTime.getAsLong();
      active.add(this);
      HttpExecuteResponse response;
      try {
        response = request.call();
      } catch (IOException | RuntimeException e) {
        active.remove(this);
        failIfStalled();
        throw e;
      }
      noteProgress();
      uploading = false;
      if (response.responseBody().isEmpty()) {
        active.remove(this);
        return response;
      }
      return HttpExecuteResponse.builder()
          .response(response.httpResponse())
          .responseBody(
              AbortableInputStream.create(new Body(response.responseBody().get(), false), this))
          .build();
    }

    @Override
    public void abort() {
      active.remove(this);
      request.abort();
    }

    private ContentStreamProvider watch(ContentStreamProvider content) {
      return () -> new Body(content.newStream(), true);
    }

    private void noteProgress() {
      long now = nanoTime.getAsLong();
      moved = now;
      if (uploading) {
        anyUploadMoved = now;
      }
    }

    private void failIfStalled() throws SocketTimeoutException {
      if (stalled) {
        throw new SocketTimeoutException(
            "the connection stalled for " + timeout.toMillis() + " ms");
      }
    }

    /** The client reads more of an upload only once the socket has taken what came before. */
    private final class Body extends FilterInputStream {
      private final boolean upload;

      Body(InputStream in, boolean upload) {
        super(in);
        this.upload = upload;
      }

      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
      }

      @Override
      public int read(byte[] buffer, int offset, int length) throws IOException {
        try {
          int count = in.read(buffer, offset, length);
          uploading = upload;
          noteProgress();
          return count;
        } catch (IOException e) {
          failIfStalled();
          throw e;
        }
      }

      @Override
      public void close() throws IOException {
        try {
          in.close();
        } finally {
          if (!upload) {
            active.remove(Exchange.this);
          }
        }
      }
    }
  }
}
