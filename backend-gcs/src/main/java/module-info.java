import org.jspecify.annotations.NullMarked;

/** Keeps a vault in Google Cloud Storage. */
@NullMarked
@SuppressWarnings("requires-transitive-automatic")
module org.rootvault.gcs {
  requires transitive google.cloud.storage;
  requires transitive org.rootvault;
  requires com.google.api.client;
  requires com.google.api.client.http.apache.v2;
  requires com.google.auth;
  requires com.google.auth.oauth2;
  requires gax;
  requires google.cloud.core;
  requires google.cloud.core.http;
  requires org.apache.httpcomponents.httpclient;
  requires org.apache.httpcomponents.httpcore;

  // Google's and Apache's jars are automatic modules, which cannot ask for these themselves.
  requires com.fasterxml.jackson.core;
  requires com.google.common;
  requires com.google.gson;
  requires java.logging;
  requires java.naming;
  requires java.security.jgss;
  requires org.apache.commons.codec;
  requires org.apache.commons.logging;

  exports org.rootvault.gcs;

  provides org.rootvault.store.StoreProvider with
      org.rootvault.gcs.provider.GcsStoreProvider;
}
