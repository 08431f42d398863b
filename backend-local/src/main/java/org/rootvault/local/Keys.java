package org.rootvault.local;

import java.nio.file.Path;

/** The grammar of keys. It keeps every key inside the root, and tells objects from other files. */
final class Keys {
  private Keys() {}

  static Path resolve(Path root, String key) {
    for (String segment : key.split("/", -1)) {
      if (!isSegment(segment)) {
        throw new IllegalArgumentException("not a valid key: \"" + key + "\"");
      }
    }
    return root.resolve(key);
  }

  static boolean isSegment(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      boolean letterOrDigit = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
      if (!letterOrDigit && (i == 0 || (c != '-' && c != '.'))) {
        return false;
      }
    }
    return !name.isEmpty();
  }
}
