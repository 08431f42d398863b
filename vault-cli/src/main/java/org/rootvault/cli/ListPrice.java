package org.rootvault.cli;

import org.rootvault.model.Estimate;

/** What providers charge for requests and downloads, in US dollars, as of December 2026. */
enum ListPrice {
  S3(5.00, 0.40, 0.09),
  GCS(5.00, 0.40, 0.12),
  R2(4.50, 0.36, 0);

  private final double millionPuts;
  private final double millionGets;
  private final double gigabyteOut;

  ListPrice(double millionPuts, double millionGets, double gigabyteOut) {
    this.millionPuts = millionPuts;
    this.millionGets = millionGets;
    this.gigabyteOut = gigabyteOut;
  }

  /** A provider's gigabyte is 2^30 bytes. */
  double of(Estimate estimate) {
    return (estimate.puts() * millionPuts + estimate.gets() * millionGets) / 1e6
        + estimate.bytesDown() * gigabyteOut / (1L << 30);
  }
}
