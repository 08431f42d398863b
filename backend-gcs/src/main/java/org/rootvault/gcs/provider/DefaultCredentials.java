package org.rootvault.gcs.provider;

import com.google.api.client.http.HttpTransport;
import com.google.auth.Credentials;
import com.google.auth.oauth2.GoogleCredentials;
import java.io.IOException;
import java.time.Duration;
import org.rootvault.store.StoreException;

/** Finds Google's application default credentials. */
final class DefaultCredentials {
  private static final String KEY_FILE = "GOOGLE_APPLICATION_CREDENTIALS";

  static final String SIGN_IN =
      "run 'gcloud auth application-default login', or set " + KEY_FILE + " to a valid key file";

  /** Never shut down: the library keeps the credentials, and this with them, for the process. */
  private static final HttpTransport TOKEN_TRANSPORT = Transports.pooled(4, Duration.ofSeconds(10));

  private DefaultCredentials() {}

  static Credentials find() throws StoreException {
    try {
      // A service account would try four times for a token, and so hide a dead network for long.
      return GoogleCredentials.getApplicationDefault(() -> TOKEN_TRANSPORT)
          .createWithCustomRetryStrategy(false);
    } catch (IOException | RuntimeException mayQuoteSecret) {
      // The library quotes the variable, which people set to the key itself by mistake.
      String problem =
          System.getenv().getOrDefault(KEY_FILE, "").isEmpty()
              ? "no usable Google credentials were found"
              : KEY_FILE + " is not the path of a readable credentials file";
      throw new StoreException(StoreException.Kind.FAILED, problem + "; " + SIGN_IN);
    }
  }
}
