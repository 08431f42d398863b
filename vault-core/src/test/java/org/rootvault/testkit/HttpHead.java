package org.rootvault.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The first line and headers of an HTTP/1.1 message, kept verbatim so that signatures hold. */
record HttpHead(String firstLine, List<String> lines) {
  static HttpHead read(InputStream in) throws IOException {
    String first = readLine(in);
    List<String> lines = new ArrayList<>();
    for (String line = readLine(in); !line.isEmpty(); line = readLine(in)) {
      lines.add(line);
    }
    return new HttpHead(first, lines);
  }

  /** A word of the first line: method and target of a request, version and status of a reply. */
  String word(int index) {
    return firstLine.split(" ", 3)[index];
  }

  /** Returns the header's value, or the empty string. */
  String header(String name) {
    for (String line : lines) {
      if (isNamed(line, name)) {
        return line.substring(name.length() + 1).trim();
      }
    }
    return "";
  }

  Map<String, String> headers() {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String line : lines) {
      int colon = line.indexOf(':');
      headers.put(line.substring(0, colon), line.substring(colon + 1).trim());
    }
    return headers;
  }

  boolean declaresBody() {
    return isChunked() || !header("Content-Length").isEmpty();
  }

  /** Reads the body that this head declares. */
  byte[] readBody(InputStream in) throws IOException {
    if (!isChunked()) {
      return readExactly(in, Integer.parseInt(header("Content-Length")));
    }
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    for (int size = readChunkSize(in); size > 0; size = readChunkSize(in)) {
      body.writeBytes(readExactly(in, size));
      readLine(in);
    }
    String trailer;
    do {
      trailer = readLine(in);
    } while (!trailer.isEmpty());
    return body.toByteArray();
  }

  /** The same head for a body that is sent whole, on a connection that stays open. */
  HttpHead withLength(int length) {
    List<String> kept = new ArrayList<>(lines);
    for (String name : List.of("Content-Length", "Transfer-Encoding", "Expect", "Connection")) {
      kept.removeIf(line -> isNamed(line, name));
    }
    kept.add("Content-Length: " + length);
    return new HttpHead(firstLine, kept);
  }

  byte[] toBytes() {
    StringBuilder text = new StringBuilder(firstLine).append("\r\n");
    lines.forEach(line -> text.append(line).append("\r\n"));
    return text.append("\r\n").toString().getBytes(ISO_8859_1);
  }

  private boolean isChunked() {
    return header("Transfer-Encoding").equalsIgnoreCase("chunked");
  }

  private static boolean isNamed(String line, String name) {
    return line.indexOf(':') == name.length()
        && line.regionMatches(true, 0, name, 0, name.length());
  }

  private static int readChunkSize(InputStream in) throws IOException {
    return Integer.parseInt(readLine(in).split(";", 2)[0].trim(), 16);
  }

  private static byte[] readExactly(InputStream in, int length) throws IOException {
    byte[] bytes = new byte[length];
    if (in.readNBytes(bytes, 0, length) < length) {
      throw new EOFException();
    }
    return bytes;
  }

  private static String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        throw new EOFException();
      }
      if (c != '\r') {
        line.append((char) c);
      }
    }
    return line.toString();
  }
}
