package org.rootvault.gcs.provider;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A bucket and a folder in it.
 *
 * @param folder empty, or ending in {@code /}
 */
record Location(String bucket, String folder) {
  private static final Pattern URL = Pattern.compile("(?i:gs)://([^/@:?#]*)(?:/+([^?#]*?)/*)?");
  private static final Pattern BUCKET = Pattern.compile("[a-z0-9][a-z0-9._-]{1,220}[a-z0-9]");
  private static final Pattern BAD_SEGMENT = Pattern.compile("(^|/)\\.{0,2}(/|$)");

  static Location parse(String text) {
    Matcher url = URL.matcher(text);
    if (!url.matches() || text.chars().anyMatch(Character::isISOControl)) {
      // Not echoed: what has a user or a query in it may hold a secret.
      throw new IllegalArgumentException(
          "a GCS location is gs://bucket/prefix, with no user, port, query or control character");
    }
    String bucket = url.group(1);
    if (!BUCKET.matcher(bucket).matches()) {
      throw new IllegalArgumentException(
          "'%s' is not a bucket name: it takes 3 or more of a-z, 0-9, '.', '_' and '-'"
              .formatted(bucket));
    }
    String prefix = url.group(2);
    if (prefix == null || prefix.isEmpty()) {
      return new Location(bucket, "");
    }
    if (BAD_SEGMENT.matcher(prefix).find()) {
      throw new IllegalArgumentException(
          "the prefix '%s' must have no empty, '.' or '..' part".formatted(prefix));
    }
    return new Location(bucket, prefix + "/");
  }

  String bucketUrl() {
    return "gs://" + bucket;
  }

  String url() {
    return folder.isEmpty()
        ? bucketUrl()
        : bucketUrl() + "/" + folder.substring(0, folder.length() - 1);
  }

  String urlOf(String key) {
    return url() + "/" + key;
  }
}
