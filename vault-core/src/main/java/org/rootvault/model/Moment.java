package org.rootvault.model;

import java.nio.file.CopyOption;
import java.time.Instant;

/** Picks one version of a path. A folder comes with all that it held then. */
public sealed interface Moment extends CopyOption {
  /** The current version. */
  Moment NOW = Latest.NOW;

  /** The current version or, if the path was deleted or moved, its last. */
  Moment LAST = Latest.LAST;

  /** See {@link #NOW} and {@link #LAST}. */
  enum Latest implements Moment {
    NOW,
    LAST
  }

  /** The version that was current at a time. */
  record At(Instant time) implements Moment {}

  /** The version with a {@linkplain FileVersion#number number}; a folder as it was at its end. */
  record Numbered(int number) implements Moment {
    /** Refuses a number below 1. */
    public Numbered {
      if (number < 1) {
        throw new IllegalArgumentException("versions are numbered from 1, not " + number);
      }
    }
  }
}
