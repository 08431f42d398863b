package org.rootvault.model;

import java.time.Duration;

/**
 * Which old versions a prune keeps: those that either rule names. Current versions always stay.
 *
 * @param keepLast so many of each path's newest versions. The current one counts, and so does a
 *     deletion, so 1 keeps no old version.
 * @param keepWithin those that were still current so long ago, by the devices' clocks
 * @param shrink whether the vault may be moved into a smaller tree, which reads the whole store
 */
public record Retention(int keepLast, Duration keepWithin, boolean shrink) {
  /** Keeps 30 days. */
  public static final Retention DEFAULT = new Retention(1, Duration.ofDays(30), true);

  /** Keeps no old version. */
  public static final Retention NONE = new Retention(1, Duration.ZERO, true);

  /** Refuses what is negative. */
  public Retention {
    if (keepLast < 0 || keepWithin.isNegative()) {
      throw new IllegalArgumentException("the versions and the time to keep must not be negative");
    }
  }
}
