package org.rootvault.model;

import java.time.Duration;

/**
 * Cover traffic: equal rounds on a fixed schedule, whether there is work or not.
 *
 * @param interval from the start of one round to that of the next
 * @param bytes the data that a round can carry; it is rounded up to blocks, and to at least four
 */
public record Cover(Duration interval, long bytes) {
  /** Refuses what is no schedule. */
  public Cover {
    if (interval.compareTo(Duration.ofMillis(1)) < 0
        || interval.compareTo(Duration.ofDays(1)) > 0) {
      throw new IllegalArgumentException(
          "cover rounds must come from a millisecond to a day apart");
    }
    if (bytes < 0) {
      throw new IllegalArgumentException("a cover round cannot carry " + bytes + " bytes");
    }
  }
}
