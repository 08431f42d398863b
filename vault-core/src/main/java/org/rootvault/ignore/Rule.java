package org.rootvault.ignore;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** One line of patterns: a glob for each name, of which {@code **} stands for any number. */
final class Rule {
  private static final int LONGEST = 4096;

  private final boolean negated;
  private final boolean foldersOnly;
  private final boolean anchored;
  private final List<Glob> globs = new ArrayList<>();
  private final BitSet stars = new BitSet();

  private Rule(String line) {
    negated = line.startsWith("!");
    foldersOnly = line.endsWith("/");
    String body = line.substring(negated ? 1 : 0, line.length() - (foldersOnly ? 1 : 0));
    anchored = body.contains("/");
    String[] names = body.substring(body.startsWith("/") ? 1 : 0).split("/", -1);
    for (int i = 0; i < names.length; i++) {
      boolean any = anchored && names[i].matches("\\*\\*+");
      if (any && i == names.length - 1) {
        // At the end it means what is inside the folder, and not the folder itself.
        globs.add(new Glob("*"));
      }
      stars.set(globs.size(), any);
      globs.add(new Glob(names[i]));
    }
  }

  /**
   * Parses a line; empty for a blank one or a comment.
   *
   * @throws IllegalArgumentException with a phrase that says what is wrong with it
   */
  static Optional<Rule> parse(String line) {
    if (line.startsWith("#")) {
      return Optional.empty();
    } else if (line.length() > LONGEST) {
      throw new IllegalArgumentException("is longer than " + LONGEST + " characters");
    }
    int end = 0;
    for (int i = 0; i < line.length(); i++) {
      if (line.charAt(i) == '\\') {
        end = Math.min(++i + 1, line.length());
      } else if (" \t\u00a0".indexOf(line.charAt(i)) < 0) {
        end = i + 1;
      }
    }
    return end == 0
        ? Optional.empty()
        : Optional.of(new Rule(Normalizer.normalize(line.substring(0, end), Normalizer.Form.NFC)));
  }

  /** Whether what it matches is let back in. */
  boolean isNegated() {
    return negated;
  }

  /** {@code names} lead from the folder that the rule belongs to. */
  boolean matches(List<int[]> names, boolean folder) {
    if (foldersOnly && !folder) {
      return false;
    }
    return anchored
        ? Glob.matches(
            globs.size(),
            stars,
            names.size(),
            (glob, name) -> globs.get(glob).matches(names.get(name)))
        : globs.get(0).matches(names.get(names.size() - 1));
  }
}
