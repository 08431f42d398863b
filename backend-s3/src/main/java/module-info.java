import org.jspecify.annotations.NullMarked;

/** Keeps a vault in S3 or a compatible store. */
@NullMarked
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
module org.rootvault.s3 {
  requires transitive org.rootvault;
  requires transitive software.amazon.awssdk.services.s3;
  requires software.amazon.awssdk.awscore;
  requires software.amazon.awssdk.core;
  requires software.amazon.awssdk.http;
  requires software.amazon.awssdk.http.apache5;
  requires software.amazon.awssdk.metrics;
  requires software.amazon.awssdk.profiles;
  requires software.amazon.awssdk.regions;
  requires software.amazon.awssdk.retries.api;
  requires software.amazon.awssdk.utils;
  requires static org.jspecify;

  exports org.rootvault.s3;

  provides org.rootvault.store.StoreProvider with
      org.rootvault.s3.provider.S3StoreProvider;
}
