package org.rootvault.gcs.provider;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import org.apache.http.HttpEntity;
import org.apache.http.HttpEntityEnclosingRequest;
import org.apache.http.HttpException;
import org.apache.http.client.config.RequestConfig;
import org.apache.http.client.methods.CloseableHttpResponse;
import org.apache.http.client.methods.HttpExecutionAware;
import org.apache.http.client.methods.HttpRequestWrapper;
import org.apache.http.client.methods.HttpUriRequest;
import org.apache.http.client.protocol.HttpClientContext;
import org.apache.http.conn.routing.HttpRoute;
import org.apache.http.entity.BasicHttpEntity;
import org.apache.http.impl.execchain.ClientExecChain;

/**
 * Bounds how long one request may stall and how much of an unwanted reply is read. This sits below
 * Google's client, whose own timeouts cover neither an upload nor a batch.
 */
final class BoundedExchange implements ClientExecChain {
  private static final int CONNECT_MILLIS = 5000;
  private static final int MAX_ERROR_BYTES = 64 << 10;
  private static final int MAX_TRAILING_BYTES = 4 << 10;

  private final ClientExecChain next;
  private final int stallMillis;

  BoundedExchange(ClientExecChain next, Duration stallTimeout) {
    this.next = next;
    // To a socket, zero means for ever.
    this.stallMillis =
        stallTimeout.compareTo(Duration.ofMillis(Integer.MAX_VALUE)) > 0
            ? Integer.MAX_VALUE
            : (int) Math.max(1, stallTimeout.toMillis());
  }

  @Override
  public CloseableHttpResponse execute(
      HttpRoute route,
      HttpRequestWrapper request,
      HttpClientContext context,
      HttpExecutionAware execution)
      throws IOException, HttpException {
    context.setRequestConfig(withTimeouts(context.getRequestConfig()));
    WatchedUpload upload = null;
    if (request instanceof HttpEntityEnclosingRequest sending && sending.getEntity() != null) {
      HttpUriRequest original = (HttpUriRequest) request.getOriginal();
      upload = new WatchedUpload(sending.getEntity(), stallMillis, original::abort);
      sending.setEntity(upload);
    }
    try {
      return bound(next.execute(route, request, context, execution));
    } catch (IOException e) {
      if (upload != null && upload.stalled()) {
        throw (IOException) new SocketTimeoutException("the upload stalled").initCause(e);
      }
      throw e;
    }
  }

  /** A shorter connect timeout is kept: the search for credentials relies on it to end soon. */
  private RequestConfig withTimeouts(RequestConfig asked) {
    int connect = asked.getConnectTimeout();
    return RequestConfig.copy(asked)
        .setConnectTimeout(connect > 0 ? Math.min(connect, CONNECT_MILLIS) : CONNECT_MILLIS)
        .setSocketTimeout(stallMillis)
        .build();
  }

  private static CloseableHttpResponse bound(CloseableHttpResponse response) throws IOException {
    HttpEntity entity = response.getEntity();
    if (entity == null) {
      return response;
    }
    BasicHttpEntity bounded = new BasicHttpEntity();
    bounded.setContentType(entity.getContentType());
    bounded.setContentEncoding(entity.getContentEncoding());
    if (response.getStatusLine().getStatusCode() < 300) {
      bounded.setContentLength(entity.getContentLength());
      bounded.setContent(new Body(entity.getContent(), response));
    } else {
      // Read here, since the client prints a stack trace when an error's body breaks off.
      try (InputStream error = new Body(entity.getContent(), response)) {
        bounded.setContent(new ByteArrayInputStream(error.readNBytes(MAX_ERROR_BYTES)));
      }
    }
    response.setEntity(bounded);
    return response;
  }

  /** Apache's own stream reads to the end when it is closed, however long the object is. */
  private static final class Body extends FilterInputStream {
    private final CloseableHttpResponse response;
    private boolean closed;

    Body(InputStream content, CloseableHttpResponse response) {
      super(content);
      this.response = response;
    }

    /** A parser stops just short of the end, and only reaching it lets the connection be reused. */
    @Override
    public void close() throws IOException {
      if (closed) {
        return;
      }
      closed = true;
      try (response) {
        in.readNBytes(MAX_TRAILING_BYTES);
      } catch (IOException expected) {
        // The reader has all that it wanted, or has already met this failure.
      }
    }
  }
}
