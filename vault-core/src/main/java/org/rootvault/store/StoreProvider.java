package org.rootvault.store;

/** Opens the stores of one URL scheme. Providers are found with {@link java.util.ServiceLoader}. */
public interface StoreProvider {
  /** The scheme, in lower case. A location that has none goes to the provider of {@code file}. */
  String scheme();

  /**
   * Opens a store without creating anything in it. Loading the provider must be cheap, since every
   * provider is loaded to ask for its scheme; the cost of a client library belongs here.
   *
   * @param location as the user gave it, such as {@code s3://bucket/prefix} or a folder
   * @throws IllegalArgumentException if the location or an option is malformed
   */
  ObjectStore open(String location, StoreOptions options) throws StoreException;
}
