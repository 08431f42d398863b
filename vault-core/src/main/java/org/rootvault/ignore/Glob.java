package org.rootvault.ignore;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/** The pattern for one name: {@code *}, {@code ?}, {@code [a-z]} and backslash escapes. */
final class Glob {
  private static final Map<String, IntPredicate> CLASSES =
      Map.ofEntries(
          Map.entry("alnum", Character::isLetterOrDigit),
          Map.entry("alpha", Character::isLetter),
          Map.entry("blank", c -> c == ' ' || c == '\t'),
          Map.entry("cntrl", Character::isISOControl),
          Map.entry("digit", Character::isDigit),
          Map.entry("graph", c -> c > ' ' && !Character.isISOControl(c)),
          Map.entry("lower", Character::isLowerCase),
          Map.entry("print", c -> !Character.isISOControl(c)),
          Map.entry("punct", c -> c > ' ' && c < 0x7f && !Character.isLetterOrDigit(c)),
          Map.entry("space", Character::isWhitespace),
          Map.entry("upper", Character::isUpperCase),
          Map.entry("xdigit", c -> c < 0x80 && Character.digit(c, 16) >= 0));

  private final int[] pattern;
  private final List<IntPredicate> tokens = new ArrayList<>();
  private final BitSet stars = new BitSet();
  private int at;

  /**
   * Parses a pattern.
   *
   * @throws IllegalArgumentException with a phrase that says what is wrong with it
   */
  Glob(String text) {
    this.pattern = text.codePoints().toArray();
    while (at < pattern.length) {
      if (pattern[at] == '*' || pattern[at] == '?') {
        stars.set(tokens.size(), pattern[at++] == '*');
        tokens.add(c -> true);
      } else if (pattern[at] == '[') {
        tokens.add(set());
      } else {
        int literal = literal();
        tokens.add(c -> c == literal);
      }
    }
  }

  private int literal() {
    if (pattern[at] == '\\' && ++at == pattern.length) {
      throw new IllegalArgumentException("ends in a backslash; folders are separated by /");
    }
    return pattern[at++];
  }

  private boolean comes(int ahead, char c) {
    return at + ahead < pattern.length && pattern[at + ahead] == c;
  }

  private IntPredicate set() {
    boolean negated = comes(1, '!') || comes(1, '^');
    at += negated ? 2 : 1;
    List<IntPredicate> members = new ArrayList<>();
    while (members.isEmpty() || !comes(0, ']')) {
      if (at == pattern.length) {
        throw new IllegalArgumentException("has a [ without its ]; write \\[ for the character");
      }
      members.add(member());
    }
    at++;
    return c -> negated != members.stream().anyMatch(member -> member.test(c));
  }

  private IntPredicate member() {
    if (comes(0, '[') && comes(1, ':')) {
      String rest = new String(pattern, at + 2, Math.min(pattern.length - at - 2, 16));
      int end = rest.indexOf(']');
      if (end > 0 && rest.charAt(end - 1) == ':') {
        IntPredicate known = CLASSES.get(rest.substring(0, end - 1));
        if (known == null) {
          throw new IllegalArgumentException("has a class like [:alpha:] that does not exist");
        }
        at += end + 3;
        return known;
      }
    }
    int low = literal();
    if (!comes(0, '-') || comes(1, ']') || at + 1 == pattern.length) {
      return c -> c == low;
    }
    at++;
    int high = literal();
    return c -> c == low || (c >= low && c <= high);
  }

  boolean matches(int[] name) {
    return matches(
        tokens.size(), stars, name.length, (token, index) -> tokens.get(token).test(name[index]));
  }

  /** Whether a token that is no star accepts an item. */
  interface Acceptance {
    boolean accepts(int token, int item);
  }

  /**
   * Matches items against tokens, of which a star stands for any number of items. It only ever goes
   * back to the last star, so no pattern can take more than tokens times items steps.
   */
  static boolean matches(int tokens, BitSet stars, int items, Acceptance acceptance) {
    int token = 0;
    int star = -1;
    int resume = 0;
    for (int item = 0; item < items; ) {
      if (stars.get(token)) {
        star = token++;
        resume = item;
      } else if (token < tokens && acceptance.accepts(token, item)) {
        token++;
        item++;
      } else if (star >= 0) {
        token = star + 1;
        item = ++resume;
      } else {
        return false;
      }
    }
    return stars.nextClearBit(token) >= tokens;
  }
}
