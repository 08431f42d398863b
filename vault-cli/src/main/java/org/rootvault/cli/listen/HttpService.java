package org.rootvault.cli.listen;

import static java.util.Objects.requireNonNullElse;

import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** A running HTTP server. */
public final class HttpService implements Closeable {
  private static final int MOST_THREADS = 64;
  private static final int MOST_CONNECTIONS = 2048;

  /** Spent once on the requests under way and once on their threads; Ctrl-C allows five seconds. */
  private static final Duration GRACE = Duration.ofMillis(1500);

  private final Server server;
  private final URI url;

  private HttpService(Server server, URI url) {
    this.server = server;
    this.url = url;
  }

  /**
   * Binds the address. A client that neither sends nor takes a byte for {@code idle} is dropped.
   */
  public static HttpService start(Endpoint endpoint, Duration idle, Handler handler)
      throws IOException {
    QueuedThreadPool threads = new QueuedThreadPool(MOST_THREADS, 4);
    threads.setName("vault-http");
    threads.setStopTimeout(GRACE.toMillis());
    Server server = new Server(threads);
    server.setStopTimeout(GRACE.toMillis());
    server.setHandler(new GracefulHandler(handler));
    // Jetty's own page would repeat the request, and name exceptions.
    server.setErrorHandler(
        (request, response, callback) -> {
          refuse(
              response,
              response.getStatus(),
              HttpStatus.getMessage(response.getStatus()),
              callback);
          return true;
        });
    ServerConnector connector = connector(server, endpoint);
    connector.setIdleTimeout(idle.toMillis());
    server.addConnector(connector);
    server.addBean(new NetworkConnectionLimit(MOST_CONNECTIONS, server));
    try {
      server.start();
    } catch (Exception e) {
      stop(server);
      throw new IOException(
          "cannot listen on "
              + endpoint.address()
              + ": "
              + requireNonNullElse(e.getCause(), e).getMessage()
              + "; choose another address or port with --listen",
          e);
    }
    return new HttpService(server, endpoint.url(connector.getLocalPort()));
  }

  private static ServerConnector connector(Server server, Endpoint endpoint) throws IOException {
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    http.setSendDateHeader(false);
    http.setInputBufferSize(64 << 10);
    ServerConnector connector;
    if (endpoint.identity().isPresent()) {
      // There is one certificate, and whether it suits the name is for the client to judge.
      http.addCustomizer(new SecureRequestCustomizer(/* sniHostCheck= */ false));
      SslContextFactory.Server tls = new SslContextFactory.Server();
      tls.setSslContext(endpoint.identity().get().context());
      tls.setIncludeProtocols("TLSv1.3", "TLSv1.2");
      tls.setRenegotiationAllowed(false);
      SslConnectionFactory outer = new SslConnectionFactory(tls, HttpVersion.HTTP_1_1.asString());
      connector = new ServerConnector(server, 1, 1, outer, new HttpConnectionFactory(http));
    } else {
      connector = new ServerConnector(server, 1, 1, new HttpConnectionFactory(http));
    }
    connector.setHost(endpoint.address().address().getHostAddress());
    connector.setPort(endpoint.address().port());
    connector.setAcceptQueueSize(MOST_CONNECTIONS);
    connector.setShutdownIdleTimeout(100);
    return connector;
  }

  /** Answers with a status and one line of plain text. */
  public static void refuse(Response response, int status, String reason, Callback callback) {
    response.setStatus(status);
    response.getHeaders().put(HttpHeader.CONTENT_TYPE, "text/plain; charset=utf-8");
    response.getHeaders().put("X-Content-Type-Options", "nosniff");
    Content.Sink.write(response, true, reason + "\n", callback);
  }

  /** Where clients find it, with the port that was bound. */
  public URI url() {
    return url;
  }

  /** Returns when this thread is interrupted, which is how a server is told to stop. */
  public void awaitInterrupt() {
    try {
      server.join();
    } catch (InterruptedException stop) {
      // The flag stays clear, so that closing can wait for the requests under way.
    }
  }

  /** Takes no more requests, gives those under way a moment, and then interrupts them. */
  @Override
  public void close() throws IOException {
    stop(server);
  }

  private static void stop(Server server) throws IOException {
    try {
      server.stop();
    } catch (TimeoutException cutShort) {
      // It has stopped all the same, and the clients that were cut off have seen no success.
    } catch (Exception e) {
      throw new IOException("the server did not stop cleanly: " + e, e);
    }
  }
}
