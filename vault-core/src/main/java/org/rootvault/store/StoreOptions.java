package org.rootvault.store;

import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How to reach a store. Immutable; a provider ignores what does not apply to it. */
public final class StoreOptions {
  private static final int MAX_CONNECTIONS = 1024;

  private final @Nullable URI endpoint;
  private final @Nullable String region;
  private final int connections;
  private final Duration stallTimeout;

  private StoreOptions(
      @Nullable URI endpoint, @Nullable String region, int connections, Duration stallTimeout) {
    this.endpoint = endpoint;
    this.region = region;
    this.connections = connections;
    this.stallTimeout = stallTimeout;
  }

  /** The cloud's own endpoint and region, 64 connections, and a stall timeout of 10 seconds. */
  public static StoreOptions defaults() {
    return new StoreOptions(null, null, 64, Duration.ofSeconds(10));
  }

  /** Uses a compatible service or an emulator at an {@code http} or {@code https} URL. */
  public StoreOptions withEndpoint(URI endpoint) {
    String scheme = String.valueOf(endpoint.getScheme());
    if (endpoint.getRawUserInfo() != null) {
      throw new IllegalArgumentException("the endpoint must not hold a user name or password");
    }
    if (endpoint.getHost() == null || !(scheme.equals("http") || scheme.equals("https"))) {
      throw new IllegalArgumentException("the endpoint must be a URL like https://host:port");
    }
    return new StoreOptions(endpoint, region, connections, stallTimeout);
  }

  /** Names the bucket's region. */
  public StoreOptions withRegion(String region) {
    return new StoreOptions(endpoint, region, connections, stallTimeout);
  }

  /** Sets how many requests are under way at once, from 1 to 1,024. */
  public StoreOptions withConnections(int connections) {
    if (connections < 1 || connections > MAX_CONNECTIONS) {
      throw new IllegalArgumentException(
          "connections must be from 1 to " + MAX_CONNECTIONS + ", not " + connections);
    }
    return new StoreOptions(endpoint, region, connections, stallTimeout);
  }

  /** Sets how long a connection may make no progress before its request fails. */
  public StoreOptions withStallTimeout(Duration stallTimeout) {
    if (stallTimeout.isNegative() || stallTimeout.isZero()) {
      throw new IllegalArgumentException("the stall timeout must be positive, not " + stallTimeout);
    }
    return new StoreOptions(endpoint, region, connections, stallTimeout);
  }

  /** Returns the endpoint, if one was named. */
  public Optional<URI> endpoint() {
    return Optional.ofNullable(endpoint);
  }

  /** Returns the region, if one was named. */
  public Optional<String> region() {
    return Optional.ofNullable(region);
  }

  /** Returns how many requests are under way at once. */
  public int connections() {
    return connections;
  }

  /** Returns how long a connection may make no progress. */
  public Duration stallTimeout() {
    return stallTimeout;
  }
}
