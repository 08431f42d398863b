package org.rootvault.model;

import java.util.List;

/**
 * What a put or a sync leaves out of a folder, in the syntax of {@code .gitignore}. A file named
 * {@code .vaultignore} adds patterns for the folder that it is in; these patterns win over those.
 *
 * @param patterns relative to the top folder; the last one that matches decides
 */
public record Excludes(List<String> patterns) {
  /** Only what {@code .vaultignore} files say. */
  public static final Excludes NONE = new Excludes(List.of());

  /** Copies the list. */
  public Excludes {
    patterns = List.copyOf(patterns);
  }
}
