package org.rootvault.rounds;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.rootvault.oram.Geometry;
import org.rootvault.wire.Id;

/** The keys of the tree's and the log's objects. */
final class Names {
  static final String TREE = "tree/";
  static final String RECORDS = "log/records/";
  static final String SPILLS = "log/spills/";
  static final String CHECKPOINTS = "log/checkpoints/";

  private static final String VERSION = "(0|[1-9][0-9]{0,17})\\.([0-9a-f]{16})";
  private static final Pattern BUCKET =
      Pattern.compile(TREE + "[0-9a-f]{2}/([0-9]{1,2})-([0-9]{1,8})-" + VERSION);
  private static final Pattern PART =
      Pattern.compile(
          "log/(?:spills/(?=.*[0-9]$)|checkpoints/(?=.*[ab]$))"
              + VERSION
              + "-(?:0|[1-9][0-9]*)(?:-[ab])?");
  private static final Pattern RECORD = Pattern.compile(RECORDS + "([0-9]{18})(\\.[0-9a-f]{32})?");

  /** One version of one bucket. */
  record Bucket(int number, Version version) {
    String key() {
      int level = Geometry.level(number);
      String spread = HexFormat.of().toHexDigits((byte) number);
      return TREE + spread + "/" + level + "-" + (number - (1 << level)) + "-" + version;
    }
  }

  private Names() {}

  static String record(long number) {
    String digits = Long.toString(number);
    return RECORDS + "0".repeat(18 - digits.length()) + digits;
  }

  /** The second copy of a record. Its name shows a listing which record has the number. */
  static String mirror(long number, Id hash) {
    return record(number) + "." + hash;
  }

  static String spill(Version version, int part) {
    return SPILLS + version + "-" + part;
  }

  /** The name that a checkpoint's part is sealed under; its two copies add "-a" and "-b". */
  static String checkpoint(Version version, int part) {
    return CHECKPOINTS + version + "-" + part;
  }

  /** The number of a record or its mirror, or -1 for a foreign key. */
  static long recordNumber(String key) {
    Matcher matcher = RECORD.matcher(key);
    return matcher.matches() ? Long.parseLong(matcher.group(1)) : -1;
  }

  static @Nullable Bucket parseBucket(String key) {
    Matcher matcher = BUCKET.matcher(key);
    if (!matcher.matches() || Integer.parseInt(matcher.group(1)) > Layout.MAX_DEPTH) {
      return null;
    }
    int number = (1 << Integer.parseInt(matcher.group(1))) + Integer.parseInt(matcher.group(2));
    Bucket bucket = new Bucket(number, version(matcher, 3));
    return bucket.key().equals(key) ? bucket : null;
  }

  /** The version of a spill's or a checkpoint's part. */
  static @Nullable Version parsePart(String key) {
    Matcher matcher = PART.matcher(key);
    return matcher.matches() ? version(matcher, 1) : null;
  }

  private static Version version(Matcher matcher, int group) {
    return new Version(
        Long.parseLong(matcher.group(group)),
        HexFormat.fromHexDigitsToLong(matcher.group(group + 1)));
  }
}
