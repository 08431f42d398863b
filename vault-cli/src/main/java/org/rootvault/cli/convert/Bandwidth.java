package org.rootvault.cli.convert;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** What one access may move: a number of blocks, or of bytes. */
public record Bandwidth(double amount, boolean inBytes) {
  /** Takes {@code 40} and {@code 40x} as blocks, and {@code 2M} as bytes. */
  public static final class Converter implements ITypeConverter<Bandwidth> {
    private static final Pattern BLOCKS = Pattern.compile("(\\d+(?:\\.\\d*)?)\\h*[xX×]?");

    @Override
    public Bandwidth convert(String typed) {
      Matcher blocks = BLOCKS.matcher(typed.strip());
      if (blocks.matches()) {
        return new Bandwidth(Double.parseDouble(blocks.group(1)), false);
      }
      try {
        return new Bandwidth((double) new SizeConverter().convert(typed), true);
      } catch (TypeConversionException e) {
        throw new TypeConversionException(
            "'" + typed + "' is not what one access may move, like 40x (blocks) or 2M");
      }
    }
  }

  public double blocks(int blockSize) {
    return inBytes ? amount / blockSize : amount;
  }
}
