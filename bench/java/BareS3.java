import java.io.ByteArrayInputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.services.s3.LegacyMd5Plugin;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * Moves objects with the AWS SDK alone, set up as the S3 backend sets it up for a custom endpoint.
 *
 * <p>Arguments: put|get ENDPOINT BUCKET PREFIX CONNECTIONS DISTINCT COUNTxSIZE... A get cycles
 * through the first DISTINCT objects of each size that a put has left. Prints one JSON object.
 */
public final class BareS3 {
  private BareS3() {}

  public static void main(String[] args) throws ExecutionException, InterruptedException {
    boolean put = args[0].equals("put");
    String bucket = args[2];
    String prefix = args[3];
    int connections = Integer.parseInt(args[4]);
    int distinct = Integer.parseInt(args[5]);
    ExecutorService pool = Executors.newFixedThreadPool(connections);
    try (S3Client client = connect(URI.create(args[1]), connections)) {
      List<Callable<Integer>> transfers = new ArrayList<>();
      for (int kind = 6; kind < args.length; kind++) {
        String[] countAndSize = args[kind].split("x");
        byte[] content = new byte[Integer.parseInt(countAndSize[1])];
        new Random(kind).nextBytes(content);
        for (int i = 0; i < Integer.parseInt(countAndSize[0]); i++) {
          int number = put ? i : i % distinct;
          // Spread over folders, as a vault's objects are.
          String key = "%s/%02x/%d-%d".formatted(prefix, number % 256, kind, number);
          transfers.add(
              () -> put ? put(client, bucket, key, content) : get(client, bucket, key, content));
        }
      }
      client.headBucket(request -> request.bucket(bucket));

      long start = System.nanoTime();
      long bytes = 0;
      for (Future<Integer> transfer : pool.invokeAll(transfers)) {
        bytes += transfer.get();
      }
      double seconds = (System.nanoTime() - start) / 1e9;
      System.out.printf(Locale.ROOT, "{\"bytes\":%d,\"net_seconds\":%f}%n", bytes, seconds);
    } finally {
      pool.shutdownNow();
    }
  }

  private static S3Client connect(URI endpoint, int connections) {
    return S3Client.builder()
        .endpointOverride(endpoint)
        .forcePathStyle(true)
        .overrideConfiguration(config -> config.retryStrategy(AwsRetryStrategy.doNotRetry()))
        .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
        .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
        .addPlugin(LegacyMd5Plugin.create())
        .serviceConfiguration(
            service -> service.expectContinueEnabled(false).chunkedEncodingEnabled(false))
        .httpClientBuilder(
            Apache5HttpClient.builder().maxConnections(connections).expectContinueEnabled(false))
        .build();
  }

  private static int put(S3Client client, String bucket, String key, byte[] content) {
    client.putObject(
        request -> request.bucket(bucket).key(key),
        RequestBody.fromContentProvider(
            () -> new ByteArrayInputStream(content), content.length, "application/octet-stream"));
    return content.length;
  }

  private static int get(S3Client client, String bucket, String key, byte[] expected) {
    byte[] found =
        client.getObjectAsBytes(request -> request.bucket(bucket).key(key)).asByteArrayUnsafe();
    if (!Arrays.equals(found, expected)) {
      throw new IllegalStateException("wrong bytes in " + key);
    }
    return found.length;
  }
}
