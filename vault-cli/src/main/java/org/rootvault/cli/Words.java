package org.rootvault.cli;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Small pieces of wording that several commands share. */
final class Words {
  private Words() {}

  static String of(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }

  static String contents(long files, long folders, long links, long bytes) {
    return count(files, "file")
        + (folders == 0 ? "" : ", " + count(folders, "folder"))
        + (links == 0 ? "" : ", " + count(links, "link"))
        + " ("
        + Sizes.format(bytes)
        + ")";
  }

  /** Without an exponent or needless zeros. */
  static String number(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  static String time(Instant time) {
    return format("uuuu-MM-dd HH:mm", time);
  }

  static String exactTime(Instant time) {
    return format("uuuu-MM-dd HH:mm:ss", time);
  }

  private static String format(String pattern, Instant time) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ROOT)
        .format(time.atZone(ZoneId.systemDefault()));
  }
}
