package org.rootvault.testkit;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;

/** A proxy's kept-alive connection to the server, opened when it is first needed. */
final class HttpUpstream implements Closeable {
  record Response(HttpHead head, byte[] body) {
    int status() {
      return Integer.parseInt(head.word(1));
    }
  }

  private final URI target;
  private Socket socket;
  private InputStream in;

  HttpUpstream(URI target) {
    this.target = target;
  }

  Response send(HttpHead request, byte[] body) throws IOException {
    if (socket != null) {
      try {
        return exchange(request, body);
      } catch (IOException closedWhileIdle) {
        close();
      }
    }
    socket = new Socket(target.getHost(), target.getPort() < 0 ? 80 : target.getPort());
    socket.setTcpNoDelay(true);
    in = new BufferedInputStream(socket.getInputStream());
    return exchange(request, body);
  }

  private Response exchange(HttpHead request, byte[] body) throws IOException {
    socket.getOutputStream().write(request.toBytes());
    socket.getOutputStream().write(body);
    HttpHead head;
    do {
      head = HttpHead.read(in);
    } while (head.word(1).startsWith("1"));

    boolean closing = head.header("Connection").equalsIgnoreCase("close");
    Response response;
    if (request.word(0).equals("HEAD") || head.word(1).matches("[23]04")) {
      response = new Response(head, new byte[0]);
    } else {
      closing |= !head.declaresBody();
      byte[] content = head.declaresBody() ? head.readBody(in) : in.readAllBytes();
      response = new Response(head.withLength(content.length), content);
    }
    if (closing) {
      close();
    }
    return response;
  }

  @Override
  public void close() throws IOException {
    if (socket != null) {
      socket.close();
      socket = null;
    }
  }
}
