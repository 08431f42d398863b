package org.rootvault.model;

/**
 * What a prune did, or would do.
 *
 * @param versions the old versions of files and links that it drops
 * @param bytes their total length
 * @param repacked the thinly used blocks whose pieces it moves together
 * @param cost of repacking and shrinking, as estimated beforehand
 */
public record PruneReport(
    long versions, long bytes, long repacked, Size before, Size after, Estimate cost) {
  /**
   * How large a vault is.
   *
   * @param blocks those that hold file data
   * @param depth L
   * @param storedBytes the buckets and spills in the store
   */
  public record Size(long blocks, int depth, long storedBytes) {}
}
