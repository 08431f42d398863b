package org.rootvault.s3.provider;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.http.AbortableInputStream;
import software.amazon.awssdk.http.ContentStreamProvider;
import software.amazon.awssdk.http.ExecutableHttpRequest;
import software.amazon.awssdk.http.HttpExecuteRequest;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.SdkHttpResponse;

/** The guard's rules, on a clock that the test moves and a link that it plays. */
class StallGuardTest {
  private static final Duration TIMEOUT = Duration.ofHours(10);

  private interface Transfer {
    void run(InputStream upload) throws IOException;
  }

  private final AtomicLong now = new AtomicLong();
  private final StallGuard guard = new StallGuard(new Link(), TIMEOUT, now::get);
  private Transfer next;
  private int aborts;

  @AfterEach
  void close() {
    guard.close();
  }

  @Test
  void slowTransferIsLeftAloneWhileItMoves() throws IOException {
    try (InputStream reply = send(this::trickle)) {
      trickle(reply);
    }
    pass(100);
    assertThat(aborts).isZero();
  }

  @Test
  void uploadOnIdleLinkGetsTheTimeout() throws IOException {
    send(upload -> {
          upload.readAllBytes();
          pass(10);
          assertThat(aborts).isZero();
          pass(1);
          assertThat(aborts).isOne();
        })
        .close();
  }

  @Test
  void uploadOnBusyLinkGetsLongerButNotForEver() throws IOException {
    send(upload -> {
          upload.readAllBytes();
          for (int hours = 5; hours <= 65; hours += 5) {
            send(InputStream::readAllBytes).close();
            pass(5);
            assertThat(aborts).as("after %d", hours).isEqualTo(hours > 60 ? 1 : 0);
          }
        })
        .close();
  }

  private void trickle(InputStream body) throws IOException {
    while (body.read() >= 0) {
      pass(9);
    }
  }

  private void pass(int hours) {
    now.addAndGet(Duration.ofHours(hours).toNanos());
    guard.abortStalled();
  }

  private InputStream send(Transfer transfer) throws IOException {
    next = transfer;
    SdkHttpRequest put =
        SdkHttpRequest.builder()
            .method(SdkHttpMethod.PUT)
            .uri(URI.create("http://127.0.0.1/a"))
            .build();
    return guard
        .prepareRequest(
            HttpExecuteRequest.builder().request(put).contentStreamProvider(content()).build())
        .call()
        .responseBody()
        .orElseThrow();
  }

  private static ContentStreamProvider content() {
    return ContentStreamProvider.fromByteArray(new byte[20]);
  }

  private final class Link implements SdkHttpClient {
    @Override
    public ExecutableHttpRequest prepareRequest(HttpExecuteRequest request) {
      return new ExecutableHttpRequest() {
        @Override
        public HttpExecuteResponse call() throws IOException {
          next.run(request.contentStreamProvider().orElseThrow().newStream());
          return HttpExecuteResponse.builder()
              .response(SdkHttpResponse.builder().statusCode(200).build())
              .responseBody(AbortableInputStream.create(content().newStream()))
              .build();
        }

        @Override
        public void abort() {
          aborts++;
        }
      };
    }

    @Override
    public void close() {}
  }
}
