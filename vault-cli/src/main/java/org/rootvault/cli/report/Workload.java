package org.rootvault.cli.report;

import org.jspecify.annotations.Nullable;

/**
 * How a planned vault will be used. What is null was not given.
 *
 * @param reads gets a month
 * @param writes puts a month
 * @param accesses the fewest that will be made, for delta
 * @param users how many share an anonymous channel
 */
public record Workload(
    @Nullable Long fileSize,
    long reads,
    long writes,
    @Nullable Long accesses,
    @Nullable Long users) {
  long fileBytes(long dataBytes) {
    return fileSize != null ? fileSize : Math.min(1 << 20, dataBytes);
  }
}
