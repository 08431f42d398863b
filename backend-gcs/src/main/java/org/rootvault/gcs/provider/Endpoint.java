package org.rootvault.gcs.provider;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Map;
import org.rootvault.store.StoreOptions;

/**
 * The server to talk to, and whether it is shown credentials.
 *
 * @param url with no final {@code /}, since the client appends the batch path as it is
 */
record Endpoint(String url, boolean authenticated) {
  private static final String EMULATOR = "STORAGE_EMULATOR_HOST";

  /** Google's Java client, unlike those for Go and Python, does not read the variable itself. */
  static Endpoint of(StoreOptions options, Map<String, String> environment) {
    if (options.endpoint().isPresent()) {
      URI named = options.endpoint().get();
      // A token opens the whole cloud account, so it never travels in the clear.
      return new Endpoint(root(named), named.getScheme().equals("https"));
    }
    String emulator = environment.getOrDefault(EMULATOR, "").strip();
    if (emulator.isEmpty()) {
      return new Endpoint("https://storage.googleapis.com", true);
    }
    try {
      URI named = new URI(emulator.contains("://") ? emulator : "http://" + emulator);
      return new Endpoint(root(options.withEndpoint(named).endpoint().orElseThrow()), false);
    } catch (URISyntaxException | IllegalArgumentException mayQuoteSecret) {
      throw new IllegalArgumentException(
          EMULATOR + " must be like host:port or http://host:port, with no user or password");
    }
  }

  /** Other tools are given the URL with the API's path on it; this client adds that itself. */
  private static String root(URI url) {
    String path = url.getRawPath().replaceFirst("(/storage/v1)?/*$", "");
    return url.getScheme() + "://" + url.getRawAuthority() + path;
  }
}
