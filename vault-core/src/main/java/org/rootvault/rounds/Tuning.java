package org.rootvault.rounds;

import java.time.Duration;

/**
 * Choices of a writer that are no part of the format. None may depend on a secret.
 *
 * @param roundBytes the most bytes of buckets that a round holds in memory
 * @param partBytes the size at which spills and checkpoints are cut into objects
 * @param bulkBlocks a lane is considered for more padded accesses than this
 * @param checkpointRecords the most records between checkpoints; a sixteenth of them will do if
 *     they are as large as a checkpoint together
 * @param batchItems the most blocks, pieces or entries that a put or get stages at a time
 * @param lease how long the log must stand still before a waiting device takes the turn
 */
public record Tuning(
    int roundBytes,
    int partBytes,
    int bulkBlocks,
    int checkpointRecords,
    int batchItems,
    Duration lease) {
  public static final Tuning DEFAULT =
      new Tuning(64 << 20, 4 << 20, 256, 2048, 1 << 18, Duration.ofSeconds(30));
}
