package org.rootvault.s3.provider;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.rootvault.store.StoreException.Kind;

/** Why a request failed: whether another try can help, and the cause and remedy in words. */
record Diagnosis(Kind kind, String text) {
  private static final int LONGEST_QUOTE = 200;

  /** Makes foreign text fit for a message: one short line, less anything that looks like a key. */
  static String quote(@Nullable String text) {
    String safe =
        Objects.requireNonNullElse(text, "no reason given")
            .replaceAll("[A-Za-z0-9+/=_%-]{20,}", "...")
            .replaceAll("[\\p{C}\\s]+", " ");
    return safe.substring(0, Math.min(safe.length(), LONGEST_QUOTE)).trim();
  }
}
