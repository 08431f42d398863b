package org.rootvault.cli.convert;

import static java.util.Objects.requireNonNullElse;

import java.time.Clock;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/**
 * Points in time as people type them. One without a zone is local. A time stands for the last
 * instant of its smallest unit, so one that a listing shows picks the version that it is shown for.
 */
public final class TimeConverter implements ITypeConverter<Instant> {
  private static final Pattern TIME =
      Pattern.compile(
          "(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)"
              + "(?:[t_\\h]+(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?)?"
              + "\\h*(z|utc|[-+]\\d\\d(?::?\\d\\d)?)?");
  private static final Pattern AGO = Pattern.compile("(.*[a-z])\\h+ago|-?([\\d.]+\\h*[a-z].*)");
  private static final Pattern EPOCH = Pattern.compile("@(\\d{1,12})(?:\\.(\\d{1,9}))?");

  private final Clock clock;

  TimeConverter() {
    this(Clock.system(ZoneId.systemDefault()));
  }

  TimeConverter(Clock clock) {
    this.clock = clock;
  }

  @Override
  public Instant convert(String typed) {
    String text = typed.strip().toLowerCase(Locale.ROOT);
    Matcher time = TIME.matcher(text);
    Matcher ago = AGO.matcher(text);
    Matcher epoch = EPOCH.matcher(text);
    try {
      if (time.matches()) {
        return of(time);
      } else if (epoch.matches()) {
        return Instant.ofEpochSecond(Long.parseLong(epoch.group(1)), nanosOf(epoch.group(2)));
      } else if (text.equals("now") || text.equals("yesterday")) {
        return clock.instant().minus(Duration.ofDays(text.equals("now") ? 0 : 1));
      } else if (ago.matches()) {
        return clock
            .instant()
            .minus(new DurationConverter().convert(ago.group(ago.group(1) != null ? 1 : 2)));
      }
    } catch (DateTimeException | TypeConversionException e) {
      throw malformed(typed);
    }
    throw malformed(typed);
  }

  private Instant of(Matcher time) {
    LocalDateTime local =
        LocalDateTime.of(
            numberOf(time.group(1), 0),
            numberOf(time.group(2), 0),
            numberOf(time.group(3), 0),
            numberOf(time.group(4), 23),
            numberOf(time.group(5), 59),
            numberOf(time.group(6), 59),
            nanosOf(time.group(7)));
    String zone = time.group(8);
    return local
        .atZone(zone == null ? clock.getZone() : ZoneId.of(zone.toUpperCase(Locale.ROOT)))
        .toInstant();
  }

  private static int numberOf(@Nullable String digits, int absent) {
    return digits == null ? absent : Integer.parseInt(digits);
  }

  private static int nanosOf(@Nullable String fraction) {
    return Integer.parseInt((requireNonNullElse(fraction, "") + "999999999").substring(0, 9));
  }

  private static TypeConversionException malformed(String typed) {
    return new TypeConversionException(
        "'" + typed + "' is not a time like 2026-12-01, '2026-12-01 18:00' or '3d ago'");
  }
}
