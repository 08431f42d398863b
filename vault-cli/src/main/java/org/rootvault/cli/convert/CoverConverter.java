package org.rootvault.cli.convert;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.rootvault.model.Cover;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/**
 * A schedule for cover traffic: so many rounds in a time, or one round of a size every so often.
 */
public final class CoverConverter implements ITypeConverter<Cover> {
  private static final Pattern RATE = Pattern.compile("([^/]+?)\\h*/\\h*([\\d.]*)\\h*([a-z][^/]*)");

  @Override
  public Cover convert(String typed) {
    Matcher rate = RATE.matcher(typed.strip().toLowerCase(Locale.ROOT));
    if (!rate.matches()) {
      throw malformed(typed);
    }
    try {
      String count = rate.group(2).isEmpty() ? "1" : rate.group(2);
      Duration time = new DurationConverter().convert(count + rate.group(3));
      return rate.group(1).matches("\\d+(\\.\\d+)?")
          ? new Cover(
              Duration.ofNanos((long) (time.toMillis() * 1e6 / Double.parseDouble(rate.group(1)))),
              0)
          : new Cover(time, new SizeConverter().convert(rate.group(1)));
    } catch (TypeConversionException e) {
      throw malformed(typed);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException("'" + typed + "': " + e.getMessage());
    }
  }

  private static TypeConversionException malformed(String typed) {
    return new TypeConversionException(
        "'" + typed + "' is not a rate like 2/min (rounds) or 1M/5min (a round of 1M every 5min)");
  }
}
