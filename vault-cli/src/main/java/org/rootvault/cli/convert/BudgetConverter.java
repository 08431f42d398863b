package org.rootvault.cli.convert;

import java.math.BigDecimal;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** A privacy budget: a number, or {@code none}. */
public final class BudgetConverter implements ITypeConverter<Double> {
  @Override
  public Double convert(String typed) {
    if (typed.strip().equalsIgnoreCase("none")) {
      return Double.POSITIVE_INFINITY;
    }
    try {
      return new BigDecimal(typed.strip()).doubleValue();
    } catch (NumberFormatException e) {
      throw new TypeConversionException("'" + typed + "' is neither a number nor 'none'");
    }
  }
}
