package org.rootvault.cli.listen;

import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a server listens. A name is resolved once, so the address that is judged is the one that is
 * bound.
 *
 * @param host as it was typed, which is fit for a URL
 * @param port 0 for any free one
 */
public record ListenAddress(String host, InetAddress address, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:([A-Za-z0-9._-]*|\\[[0-9A-Fa-f:.]+]):)?([0-9]{1,5})");

  /** Reads {@code HOST:PORT}. A port alone is on loopback, and {@code :PORT} on every address. */
  public static ListenAddress parse(String typed) {
    Matcher form = FORM.matcher(typed.strip());
    if (!form.matches() || Integer.parseInt(form.group(2)) > 65_535) {
      throw new IllegalArgumentException(
          "--listen '"
              + typed
              + "' is not like 127.0.0.1:8000 or [::1]:8000, with a port up to 65535");
    }
    String named = requireNonNullElse(form.group(1), "127.0.0.1");
    String host = named.isEmpty() ? "0.0.0.0" : named;
    try {
      return new ListenAddress(host, InetAddress.getByName(host), Integer.parseInt(form.group(2)));
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("--listen '" + typed + "' names an unknown host", e);
    }
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
