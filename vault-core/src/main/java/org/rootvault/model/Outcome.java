package org.rootvault.model;

import java.util.List;

/**
 * What a put or a get did.
 *
 * @param files how many files it copied
 * @param folders how many folders
 * @param links how many symbolic links
 * @param bytes the total length of the files
 * @param skipped what it left out, while it did the rest
 */
public record Outcome(long files, long folders, long links, long bytes, List<Skipped> skipped) {
  /**
   * Something that was left out.
   *
   * @param path its path in the vault, or the one that it would have had
   * @param reason why, as a phrase
   * @param damaged whether the reason is damage to the vault
   */
  public record Skipped(VaultPath path, String reason, boolean damaged) {}

  /** Copies the list. */
  public Outcome {
    skipped = List.copyOf(skipped);
  }
}
