package org.rootvault.cli.report;

import org.rootvault.model.Estimate;

/**
 * What providers charge for storage, requests and downloads, in US dollars, as of December 2026.
 */
enum ListPrice {
  S3(0.023, 5.00, 0.40, 0.09),
  GCS(0.020, 5.00, 0.40, 0.12),
  R2(0.015, 4.50, 0.36, 0);

  private final double gigabyteMonth;
  private final double millionPuts;
  private final double millionGets;
  private final double gigabyteOut;

  ListPrice(double gigabyteMonth, double millionPuts, double millionGets, double gigabyteOut) {
    this.gigabyteMonth = gigabyteMonth;
    this.millionPuts = millionPuts;
    this.millionGets = millionGets;
    this.gigabyteOut = gigabyteOut;
  }

  /** A provider's gigabyte is 2^30 bytes. */
  double of(Estimate estimate) {
    return (estimate.puts() * millionPuts + estimate.gets() * millionGets) / 1e6
        + estimate.bytesDown() * gigabyteOut / (1L << 30);
  }

  double monthOfStoring(long bytes) {
    return bytes * gigabyteMonth / (1L << 30);
  }
}
