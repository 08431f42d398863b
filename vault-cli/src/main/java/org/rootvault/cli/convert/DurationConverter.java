package org.rootvault.cli.convert;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Durations as people type them: {@code 90}, {@code 90s}, {@code 1.5 min} or {@code 1h30m}. */
public final class DurationConverter implements ITypeConverter<Duration> {
  private static final Pattern PART =
      Pattern.compile("\\G(\\d+(?:\\.\\d*)?|\\.\\d+)\\h*([a-z]+)\\h*");

  /** For how long to keep something, where a span shorter than was meant would lose it. */
  public static final class Unambiguous implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String typed) {
      Duration span = new DurationConverter().convert(typed);
      if (!span.isZero() && typed.strip().matches("[\\d.]+")) {
        throw new TypeConversionException("'" + typed + "' needs a unit, as in 30d or 12h");
      } else if (typed.matches("(?is).*[\\d.]\\h*m(?![a-z]).*")) {
        throw new TypeConversionException(
            "the m of '" + typed + "' could mean two things; write min or mo");
      }
      return span;
    }
  }

  @Override
  public Duration convert(String typed) {
    String text = typed.strip().toLowerCase(Locale.ROOT);
    text += text.matches("[\\d.]+") ? "s" : "";
    Matcher part = PART.matcher(text);
    double millis = 0;
    int end = 0;
    while (part.find()) {
      millis += Double.parseDouble(part.group(1)) * unit(part.group(2), typed).toMillis();
      end = part.end();
    }
    if (end == 0 || end < text.length()) {
      throw malformed(typed);
    }
    return Duration.ofMillis(Math.round(millis));
  }

  private static Duration unit(String name, String typed) {
    return switch (name) {
      case "ms" -> Duration.ofMillis(1);
      case "s", "sec", "secs", "second", "seconds" -> Duration.ofSeconds(1);
      case "m", "min", "mins", "minute", "minutes" -> Duration.ofMinutes(1);
      case "h", "hr", "hrs", "hour", "hours" -> Duration.ofHours(1);
      case "d", "day", "days" -> Duration.ofDays(1);
      case "w", "week", "weeks" -> Duration.ofDays(7);
      case "mo", "month", "months" -> Duration.ofDays(31);
      case "y", "year", "years" -> Duration.ofDays(366);
      default -> throw malformed(typed);
    };
  }

  private static TypeConversionException malformed(String typed) {
    return new TypeConversionException("'" + typed + "' is not a time like 30s, 2m or 1h30m");
  }
}
