package org.rootvault.cli.convert;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Sizes as people type them. K and KiB are 1,024 bytes; KB is 1,000. */
public final class SizeConverter implements ITypeConverter<Long> {
  private static final String PREFIXES = "kmgtp";
  private static final Pattern SIZE =
      Pattern.compile("(\\d+(?:\\.\\d*)?|\\.\\d+)\\h*(?:([kmgtp])(i?b?)|b|bytes?)?");

  /** A size, with or without {@code /s}. */
  public static final class PerSecond implements ITypeConverter<Long> {
    @Override
    public Long convert(String typed) {
      return new SizeConverter().convert(typed.replaceFirst("/s(ec)?\\s*$", ""));
    }
  }

  @Override
  public Long convert(String typed) {
    Matcher size = SIZE.matcher(typed.strip().toLowerCase(Locale.ROOT));
    if (!size.matches()) {
      throw new TypeConversionException(
          "'" + typed + "' is not a size like 4096, 64K, 64KiB or '1.5 GB'");
    }
    BigDecimal bytes = new BigDecimal(size.group(1));
    if (size.group(2) != null) {
      BigDecimal step = BigDecimal.valueOf(size.group(3).equals("b") ? 1000 : 1024);
      bytes = bytes.multiply(step.pow(PREFIXES.indexOf(size.group(2)) + 1));
    } else if (bytes.stripTrailingZeros().scale() > 0) {
      throw new TypeConversionException("'" + typed + "' is not a whole number of bytes");
    }
    try {
      return bytes.setScale(0, RoundingMode.CEILING).longValueExact();
    } catch (ArithmeticException e) {
      throw new TypeConversionException("'" + typed + "' is too large");
    }
  }
}
