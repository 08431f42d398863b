package org.rootvault.model;

import java.util.List;

/**
 * What a check found.
 *
 * @param objects how many objects it verified
 * @param files how many files it verified
 * @param bytes the total length of those files
 * @param damagedObjects one sentence for each object that is missing or damaged
 * @param damagedFiles the files that cannot be read whole; putting or removing one clears it
 * @param repaired whether the store was rewritten to do without the damaged objects
 */
public record CheckReport(
    long objects,
    long files,
    long bytes,
    List<String> damagedObjects,
    List<VaultPath> damagedFiles,
    boolean repaired) {
  /** Copies the lists. */
  public CheckReport {
    damagedObjects = List.copyOf(damagedObjects);
    damagedFiles = List.copyOf(damagedFiles);
  }

  /** Whether nothing was found damaged. */
  public boolean isSound() {
    return damagedObjects.isEmpty() && damagedFiles.isEmpty();
  }
}
