package org.rootvault.s3;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.rootvault.store.StoreException;
import org.rootvault.store.StoreOptions;
import software.amazon.awssdk.awscore.endpoint.AwsClientEndpointProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.profiles.ProfileFileSystemSetting;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.regions.providers.AwsProfileRegionProvider;
import software.amazon.awssdk.regions.providers.AwsRegionProvider;
import software.amazon.awssdk.regions.providers.SystemSettingsRegionProvider;
import software.amazon.awssdk.services.s3.LegacyMd5Plugin;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.S3Configuration;

/**
 * An SDK client set up for a vault, and the connection pool under it.
 *
 * @param server the endpoint or region, for messages
 */
record S3Connection(S3Client client, SdkHttpClient http, String server) {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

  /** Sends no request: credentials are looked for on first use. */
  static S3Connection open(StoreOptions options) throws StoreException {
    ProfileFile profiles = readProfiles();
    String profile = ProfileFileSystemSetting.AWS_PROFILE.getStringValueOrThrow();
    Optional<URI> endpoint = options.endpoint().or(() -> configuredEndpoint(profiles, profile));
    String region = options.region().orElseGet(() -> configuredRegion(profiles, profile));
    if (!region.matches("[A-Za-z0-9][A-Za-z0-9_-]{0,62}")) {
      throw new IllegalArgumentException(
          "the region must be a name like eu-west-1, not \"" + region + "\"");
    }

    S3ClientBuilder builder =
        S3Client.builder()
            .region(Region.of(region))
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
    try {
      return new S3Connection(
          builder.serviceConfiguration(service.build()).httpClient(http).build(),
          http,
          endpoint.map(uri -> uri.getScheme() + "://" + uri.getAuthority()).orElse("Amazon S3"));
    } catch (RuntimeException e) {
      http.close();
      throw badSettings(e);
    }
  }

  void close() {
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

  private static ProfileFile readProfiles() throws StoreException {
    try {
      return ProfileFile.defaultProfileFile();
    } catch (RuntimeException e) {
      throw badSettings(e);
    }
  }

  /** Asks the SDK's own resolver, so that every setting that it honours counts as an endpoint. */
  private static Optional<URI> configuredEndpoint(ProfileFile profiles, String profile) {
    try {
      return AwsClientEndpointProvider.builder()
          .serviceEndpointOverrideEnvironmentVariable("AWS_ENDPOINT_URL_S3")
          .serviceEndpointOverrideSystemProperty("aws.endpointUrlS3")
          .serviceProfileProperty("s3")
          .profileFile(() -> profiles)
          .profileName(profile)
          .resolveFromOverrides()
          .flatMap(uri -> StoreOptions.defaults().withEndpoint(uri).endpoint());
    } catch (SdkClientException | IllegalArgumentException mayQuoteSecret) {
      throw new IllegalArgumentException(
          "the endpoint in AWS_ENDPOINT_URL, AWS_ENDPOINT_URL_S3 or the AWS profile must be a URL"
              + " like https://host:port, with no user name or password");
    }
  }

  /**
   * The SDK's chain without its last step, the instance metadata service, which costs seconds off
   * EC2. The default will do, since S3 redirects to the bucket's region.
   */
  private static String configuredRegion(ProfileFile profiles, String profile) {
    for (AwsRegionProvider source :
        List.of(
            new SystemSettingsRegionProvider(),
            new AwsProfileRegionProvider(() -> profiles, profile))) {
      try {
        return source.getRegion().id();
      } catch (SdkClientException | IllegalArgumentException unset) {
        // The next source may have one.
      }
    }
    return Region.US_EAST_1.id();
  }

  private static StoreException badSettings(RuntimeException e) {
    return new StoreException(
        StoreException.Kind.FAILED,
        "cannot use the AWS settings ("
            + S3Errors.quote(e.getMessage())
            + "); check ~/.aws/config, ~/.aws/credentials and the AWS_ variables");
  }
}
