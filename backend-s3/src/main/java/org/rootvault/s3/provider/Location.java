package org.rootvault.s3.provider;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A bucket and a folder in it.
 *
 * @param prefix empty, or ending in {@code /}
 */
record Location(String bucket, String prefix) {
  private static final Pattern URL =
      Pattern.compile("(?i)s3://([a-z0-9][a-z0-9._-]{1,254})(?:/([^?#\\p{Cntrl}]*?))?/*");

  static Location parse(String location) {
    Matcher url = URL.matcher(location);
    if (!url.matches()) {
      // It may be s3://key:secret@bucket, so it is not repeated.
      throw new IllegalArgumentException(
          "an S3 location must be like s3://bucket/prefix, with no credentials, port or query;"
              + " name another server with --endpoint");
    }
    String bucket = url.group(1);
    String path = url.group(2);
    if (bucket.endsWith("--x-s3")) {
      throw new IllegalArgumentException(
          bucket + " is a directory bucket, whose lists are unordered; use a general purpose one");
    }
    if (path == null || path.isEmpty()) {
      return new Location(bucket, "");
    }
    if (Arrays.stream(path.split("/", -1)).anyMatch(part -> part.matches("\\.{0,2}"))) {
      throw new IllegalArgumentException(
          "the prefix " + path + " has an empty, . or .. part, which servers read differently");
    }
    return new Location(bucket, path + "/");
  }

  /** The URL of an object or a folder. */
  String url(String key) {
    return "s3://" + bucket + "/" + prefix + key;
  }

  /** The URL of the store. */
  String url() {
    String folder = url("");
    return folder.substring(0, folder.length() - 1);
  }
}
