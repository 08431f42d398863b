package org.rootvault.nio;

import java.nio.file.FileSystem;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Translates the globs of {@link FileSystem#getPathMatcher} into regular expressions. */
final class Globs {
  private final String glob;
  private final StringBuilder regex = new StringBuilder();
  private int at;

  private Globs(String glob) {
    this.glob = glob;
  }

  static Pattern compile(String glob) {
    // A name may hold a line break.
    return Pattern.compile(new Globs(glob).translate(), Pattern.DOTALL);
  }

  private String translate() {
    boolean inGroup = false;
    while (at < glob.length()) {
      int next = take("");
      if (next == '*') {
        regex.append(skip('*') ? ".*" : "[^/]*");
      } else if (next == '?') {
        regex.append("[^/]");
      } else if (next == '[') {
        brackets();
      } else if (next == '{') {
        if (inGroup) {
          throw malformed("groups cannot be nested");
        }
        inGroup = true;
        regex.append("(?:");
      } else if (inGroup && (next == ',' || next == '}')) {
        inGroup = next == ',';
        regex.append(inGroup ? '|' : ')');
      } else {
        literal(next == '\\' ? take("nothing follows the backslash") : next);
      }
    }
    if (inGroup) {
      throw malformed("a } is missing");
    }
    return regex.toString();
  }

  private void brackets() {
    regex.append(skip('!') ? "(?!/)[^" : "(?!/)[");
    int start = at;
    if (skip('-')) {
      literal('-');
    }
    while (!skip(']')) {
      int low = member();
      if (low == '-') {
        throw malformed("a range has no start");
      }
      literal(low);
      if (skip('-')) {
        int high = glob.startsWith("]", at) ? -1 : member();
        if (high >= 0 && high < low) {
          throw malformed("a range runs backwards");
        }
        regex.append(high < 0 ? "" : "-");
        literal(high < 0 ? '-' : high);
      }
    }
    if (at == start + 1) {
      throw malformed("the brackets are empty");
    }
    regex.append(']');
  }

  private int member() {
    int member = take("a ] is missing");
    if (member == '/') {
      throw malformed("brackets cannot hold a slash");
    }
    return member;
  }

  private int take(String lack) {
    if (at == glob.length()) {
      throw malformed(lack);
    }
    int point = glob.codePointAt(at);
    at += Character.charCount(point);
    return point;
  }

  private boolean skip(char expected) {
    boolean found = at < glob.length() && glob.charAt(at) == expected;
    at += found ? 1 : 0;
    return found;
  }

  private void literal(int point) {
    regex.append("\\x{").append(Integer.toHexString(point)).append('}');
  }

  private PatternSyntaxException malformed(String reason) {
    return new PatternSyntaxException(reason, glob, at - 1);
  }
}
