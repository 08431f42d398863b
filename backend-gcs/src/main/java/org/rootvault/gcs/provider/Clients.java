package org.rootvault.gcs.provider;

import com.google.api.client.http.HttpRequest;
import com.google.api.client.http.HttpRequestInitializer;
import com.google.api.client.http.HttpTransport;
import com.google.api.client.http.HttpUnsuccessfulResponseHandler;
import com.google.auth.Credentials;
import com.google.cloud.NoCredentials;
import com.google.cloud.ServiceOptions;
import com.google.cloud.http.HttpTransportOptions;
import com.google.cloud.storage.HttpStorageOptions;
import com.google.cloud.storage.Storage;
import com.google.cloud.storage.StorageOptions;
import java.util.Map;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreOptions;

/** Sets Google's client up to try each request once. Nothing is sent to the store here. */
public final class Clients {
  private Clients() {}

  /** A store on the caller's client, which it leaves open. */
  public static ObjectStore borrow(Storage client, String location) {
    Location parsed = Location.parse(location);
    if (!(client.getOptions() instanceof HttpStorageOptions options)) {
      throw new IllegalArgumentException(
          "a gRPC client cannot delete in batches; build one with StorageOptions.http()");
    }
    Storage oneTry =
        options.getRetrySettings().getMaxAttempts() == 1
            ? client
            : options.toBuilder()
                .setRetrySettings(ServiceOptions.getNoRetrySettings())
                // toBuilder() forgets the headers.
                .setHeaderProvider(options.getMergedHeaderProvider(Map::of))
                .build()
                .getService();
    return new GcsStore(oneTry, parsed, () -> {});
  }

  static ObjectStore open(Location location, Endpoint endpoint, StoreOptions options)
      throws StoreException {
    Credentials credentials =
        endpoint.authenticated() ? DefaultCredentials.find() : NoCredentials.getInstance();
    return open(location, endpoint.url(), credentials, options);
  }

  static ObjectStore open(
      Location location, String endpoint, Credentials credentials, StoreOptions options) {
    HttpTransport transport = Transports.pooled(options.connections(), options.stallTimeout());
    Storage client =
        StorageOptions.http()
            .setHost(endpoint)
            .setCredentials(credentials)
            // No request of ours names a project, but without one the client asks the metadata
            // server for it.
            .setProjectId("unused")
            .setRetrySettings(ServiceOptions.getNoRetrySettings())
            .setTransportOptions(new OneTry(transport))
            .build()
            .getService();
    return new GcsStore(client, location, transport::shutdown);
  }

  /** Below the retry settings, the HTTP layer repeats a redirected or refused request ten times. */
  private static final class OneTry extends HttpTransportOptions {
    private static final long serialVersionUID = 1;

    OneTry(HttpTransport transport) {
      super(HttpTransportOptions.newBuilder().setHttpTransportFactory(() -> transport));
    }

    @Override
    public HttpRequestInitializer getHttpRequestInitializer(ServiceOptions<?, ?> options) {
      HttpRequestInitializer standard = super.getHttpRequestInitializer(options);
      return request -> {
        standard.initialize(request);
        request.setFollowRedirects(false);
        renewTokenAtMostOnce(request);
      };
    }

    /** A request refused for its token had no effect, and only a new token can tell why. */
    private static void renewTokenAtMostOnce(HttpRequest request) {
      HttpUnsuccessfulResponseHandler renew = request.getUnsuccessfulResponseHandler();
      if (renew != null) {
        request.setUnsuccessfulResponseHandler(
            (refused, response, canRepeat) -> {
              boolean renewed = renew.handleResponse(refused, response, canRepeat);
              // Afterwards, since renewing installs the library's handler again.
              refused.setUnsuccessfulResponseHandler(null);
              return renewed;
            });
      }
    }
  }
}
