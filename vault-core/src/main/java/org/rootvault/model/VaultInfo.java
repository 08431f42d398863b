package org.rootvault.model;

/**
 * A vault's sizes and geometry, as of its newest commit.
 *
 * @param id the vault's random id
 * @param format the version of its format
 * @param contents what it holds
 * @param tree how it is stored
 * @param privacy what it promises and has spent
 * @param singleDevice whether it was made for a store without create-if-absent
 */
public record VaultInfo(
    String id, int format, Contents contents, Tree tree, Privacy privacy, boolean singleDevice) {
  /**
   * What a vault holds.
   *
   * @param bytes the total length of the files
   * @param blocks the blocks that they and the old versions take, after packing, deduplication and
   *     compression
   * @param oldVersions the versions of files and links that are no longer current
   * @param oldBytes their total length
   */
  public record Contents(
      long files,
      long folders,
      long links,
      long bytes,
      long blocks,
      long oldVersions,
      long oldBytes) {}

  /**
   * The geometry, in the paper's terms.
   *
   * @param depth L
   * @param subtreeBits k
   * @param bucketSize Z
   * @param capacityBlocks the blocks that fit before the tree grows
   * @param storedBytes the size of the buckets and spills in the store
   * @param stashBlocks the blocks in the stash now
   * @param stashCap S
   * @param stashBoundProved whether S is proved, or else simulated
   */
  public record Tree(
      int blockSize,
      int depth,
      int subtreeBits,
      int bucketSize,
      long capacityBlocks,
      long storedBytes,
      int stashBlocks,
      int stashCap,
      boolean stashBoundProved) {}

  /**
   * What the provider may have learned.
   *
   * @param epsilon the bias of the labels that accesses draw now
   * @param strict whether lanes, deduplication and compression are off
   * @param accesses path accesses so far, padding included
   * @param stashOverflows rounds whose stash passed S, which the size of a spill showed
   */
  public record Privacy(
      double epsilon, boolean strict, long accesses, long stashOverflows, Ledger ledger) {}

  /**
   * The privacy that accesses have spent, as the store records it. Padding is charged too.
   *
   * @param perAccess the epsilon of the next access: the highest that any present label was drawn
   *     under
   * @param highest the highest epsilon that any access has cost
   * @param chargedAccesses how many have cost anything
   * @param spent the sum of their epsilons
   * @param budget the most that may be spent; infinite for no limit
   */
  public record Ledger(
      double perAccess, double highest, long chargedAccesses, double spent, double budget) {}
}
