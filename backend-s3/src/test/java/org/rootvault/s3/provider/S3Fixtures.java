package org.rootvault.s3.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.ServiceLoader;
import java.util.UUID;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.rootvault.s3.testkit.S3TestServer;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreException.Kind;
import org.rootvault.store.StoreOptions;
import org.rootvault.store.StoreProvider;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** What the tests share: one server for the whole run, and ways to reach it. */
final class S3Fixtures {
  private static S3TestServer server;

  private S3Fixtures() {}

  static synchronized S3TestServer server() {
    if (server == null) {
      try {
        server = S3TestServer.inMemory(0);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return server;
  }

  static String newBucket() {
    String bucket = "b" + UUID.randomUUID();
    server().createBucket(bucket);
    return bucket;
  }

  static StoreOptions options(URI endpoint) {
    return StoreOptions.defaults().withEndpoint(endpoint).withRegion(S3TestServer.REGION);
  }

  static ObjectStore open(String location, StoreOptions options) throws StoreException {
    S3TestServer.useCredentials();
    return provider().open(location, options);
  }

  static StoreProvider provider() {
    return ServiceLoader.load(StoreProvider.class).stream()
        .map(ServiceLoader.Provider::get)
        .filter(provider -> provider.scheme().equals("s3"))
        .findFirst()
        .orElseThrow();
  }

  /** A client with the SDK's defaults, its retries among them. */
  static S3Client plainClient(URI endpoint) {
    return S3Client.builder()
        .endpointOverride(endpoint)
        .forcePathStyle(true)
        .region(Region.of(S3TestServer.REGION))
        .credentialsProvider(
            () -> AwsBasicCredentials.create(S3TestServer.ACCESS_KEY, S3TestServer.SECRET_KEY))
        .build();
  }

  static StoreException assertFails(ThrowingCallable call, Kind kind, String... texts) {
    StoreException failure = catchThrowableOfType(StoreException.class, call);
    assertThat(failure).isNotNull();
    assertThat(failure.kind()).as(failure.getMessage()).isEqualTo(kind);
    for (String text : texts) {
      assertThat(failure).hasMessageContaining(text);
    }
    return failure;
  }
}
