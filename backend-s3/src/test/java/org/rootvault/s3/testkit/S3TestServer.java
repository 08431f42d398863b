package org.rootvault.s3.testkit;

import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.gaul.s3proxy.S3Proxy;
import org.gaul.s3proxy.auth.AuthenticationType;
import org.gaul.s3proxy.blobstore.BlobStore;
import org.gaul.s3proxy.nio2blob.FilesystemNio2BlobStore;
import org.gaul.s3proxy.nio2blob.TransientNio2BlobStore;

/** S3Proxy on loopback, in this process. It checks signatures, and starts with {@link #BUCKET}. */
public final class S3TestServer implements Closeable {
  public static final String BUCKET = "vault";
  public static final String REGION = "us-east-1";
  public static final String ACCESS_KEY = "test-access-key";
  public static final String SECRET_KEY = "test-secret-key";

  private final BlobStore blobs;
  private final S3Proxy server;

  private S3TestServer(BlobStore blobs, int port) throws IOException {
    this.blobs = blobs;
    createBucket(BUCKET);
    server =
        S3Proxy.builder()
            .blobStore(new SteadyListings(blobs))
            .endpoint(URI.create("http://127.0.0.1:" + port))
            .awsAuthentication(AuthenticationType.AWS_V4, ACCESS_KEY, SECRET_KEY)
            .ignoreUnknownHeaders(true)
            .stopTimeout(0)
            .build();
    try {
      server.start();
    } catch (Exception e) {
      throw new IOException("cannot start S3Proxy on port " + port, e);
    }
  }

  /** Starts a server that keeps objects in memory; port 0 takes a free one. */
  public static S3TestServer inMemory(int port) throws IOException {
    return new S3TestServer(new TransientNio2BlobStore(), port);
  }

  /** Starts a server that keeps each bucket in a subfolder; port 0 takes a free one. */
  public static S3TestServer inFolder(int port, Path folder) throws IOException {
    Files.createDirectories(folder);
    return new S3TestServer(new FilesystemNio2BlobStore(folder.toAbsolutePath().toString()), port);
  }

  /** Runs a server until it is killed, and prints the variables that lead a client to it. */
  public static void main(String[] args) throws IOException, InterruptedException {
    if (args.length != 2) {
      System.err.println("usage: S3TestServer PORT memory|FOLDER");
      System.exit(2);
    }
    int port = Integer.parseInt(args[0]);
    try (S3TestServer server =
        args[1].equals("memory") ? inMemory(port) : inFolder(port, Path.of(args[1]))) {
      server.environment().forEach((name, value) -> System.out.println(name + "=" + value));
      Thread.currentThread().join();
    }
  }

  /** Makes the SDK in this process use the test credentials and region, whatever else is set. */
  public static void useCredentials() {
    System.setProperty("aws.accessKeyId", ACCESS_KEY);
    System.setProperty("aws.secretAccessKey", SECRET_KEY);
    System.setProperty("aws.region", REGION);
    System.setProperty("aws.disableEc2Metadata", "true");
  }

  /** The URL that clients use. */
  public URI endpoint() {
    return URI.create("http://127.0.0.1:" + server.getPort());
  }

  /** The variables that lead a child process to this server and keep it off the network. */
  public Map<String, String> environment() {
    return Map.of(
        "AWS_ENDPOINT_URL",
        endpoint().toString(),
        "AWS_REGION",
        REGION,
        "AWS_ACCESS_KEY_ID",
        ACCESS_KEY,
        "AWS_SECRET_ACCESS_KEY",
        SECRET_KEY,
        "AWS_EC2_METADATA_DISABLED",
        "true",
        "NO_GCE_CHECK",
        "true");
  }

  /** Adds a bucket, unless it is there. */
  public void createBucket(String name) {
    if (!blobs.containerExists(name)) {
      blobs.createContainer(name);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      server.stop();
    } catch (Exception e) {
      throw new IOException("cannot stop S3Proxy", e);
    }
  }
}
