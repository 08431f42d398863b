package org.rootvault.model;

import java.time.Instant;
import java.util.Optional;

/**
 * What one path held for a time. Times are by the clock of the device that made the change.
 *
 * @param number its place among the versions that the path still has; the oldest is 1
 * @param stored when it got that path
 * @param ended when it lost it; empty for the current version
 */
public record FileVersion(
    int number, Entry entry, Instant stored, Optional<Instant> ended, Fate fate) {
  /** What became of a version. */
  public enum Fate {
    CURRENT,
    REPLACED,
    DELETED,
    /** It was renamed. The history of its new path starts with it. */
    MOVED
  }
}
