package org.rootvault.s3.provider;

import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import org.rootvault.store.ObjectStore;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreOptions;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.SdkPlugin;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.LegacyMd5Plugin;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.S3Configuration;

/** Sets the SDK's client up to try each request once. Nothing is sent to the store here. */
public final class Clients {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

  private Clients() {}

  /** A store on the caller's client, which it leaves open. */
  public static ObjectStore borrow(S3Client client, String location) {
    // The client's retry of a create whose reply was lost would report the key as another's.
    SdkPlugin oneTry =
        config ->
            config.overrideConfiguration(
                config.overrideConfiguration().toBuilder()
                    .retryStrategy(AwsRetryStrategy.doNotRetry())
                    .build());
    AwsRequestOverrideConfiguration overrides =
        AwsRequestOverrideConfiguration.builder().addPlugin(oneTry).build();
    return new S3Store(client, Location.parse(location), "the S3 endpoint", overrides, () -> {});
  }

  /** Credentials are looked for on first use. */
  static ObjectStore open(Location location, StoreOptions options) throws StoreException {
    AwsSettings settings = AwsSettings.of(options);
    Optional<URI> endpoint = settings.endpoint();
    S3ClientBuilder builder =
        S3Client.builder()
            .region(Region.of(settings.region()))
            .crossRegionAccessEnabled(true)
            .overrideConfiguration(config -> config.retryStrategy(AwsRetryStrategy.doNotRetry()))
            // Every object is authenticated by its seal.
            .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
    // Waiting for "100 Continue" would add a round trip to every write.
    S3Configuration.Builder service = S3Configuration.builder().expectContinueEnabled(false);
    if (endpoint.isPresent()) {
      // Many compatible stores know neither checksum trailers nor buckets as host names.
      builder
          .endpointOverride(endpoint.get())
          .forcePathStyle(true)
          .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
          .addPlugin(LegacyMd5Plugin.create());
      service.chunkedEncodingEnabled(false);
    }

    SdkHttpClient http = pool(options);
    S3Client client;
    try {
      client = builder.serviceConfiguration(service.build()).httpClient(http).build();
    } catch (RuntimeException e) {
      http.close();
      throw AwsSettings.unusable(e);
    }
    return new S3Store(client, location, settings.server(), null, () -> close(client, http));
  }

  /** A client does not close a pool that it was given. */
  private static void close(S3Client client, SdkHttpClient http) {
    try (http) {
      client.close();
    }
  }

  private static SdkHttpClient pool(StoreOptions options) {
    Duration backstop = StallGuard.longestWait(options.stallTimeout());
    return new StallGuard(
        Apache5HttpClient.builder()
            .maxConnections(options.connections())
            .connectionTimeout(CONNECT_TIMEOUT)
            .connectionAcquisitionTimeout(backstop)
            .socketTimeout(backstop)
            .expectContinueEnabled(false)
            .build(),
        options.stallTimeout(),
        System::nanoTime);
  }
}
