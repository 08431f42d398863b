package org.rootvault.chart;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Makes text and numbers fit for SVG and HTML. */
public final class Markup {
  private Markup() {}

  /**
   * Stays text in an element or an attribute. What is invisible or reorders a line is spelt out.
   */
  public static String text(String text) {
    StringBuilder safe = new StringBuilder();
    for (int point : text.codePoints().toArray()) {
      if ("<>&\"'".indexOf(point) >= 0) {
        safe.append("&#").append(point).append(';');
      } else if (isHidden(point)) {
        safe.append(String.format(Locale.ROOT, "\\u%04x", point));
      } else {
        safe.appendCodePoint(point);
      }
    }
    return safe.toString();
  }

  /** The two joiners are part of ordinary words and emoji. */
  private static boolean isHidden(int point) {
    return switch (Character.getType(point)) {
      case Character.CONTROL,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR,
          Character.SURROGATE ->
          true;
      case Character.FORMAT -> point != 0x200c && point != 0x200d;
      default -> false;
    };
  }

  /** With thousands separators, and three significant digits if it is small. */
  public static String number(double value) {
    return Math.abs(value) >= 100
        ? String.format(Locale.ROOT, "%,d", Math.round(value))
        : new BigDecimal(value, new MathContext(3)).stripTrailingZeros().toPlainString();
  }

  public static String bytes(double bytes) {
    int unit = 0;
    while (unit < 6 && bytes >= Math.pow(1024, unit + 1)) {
      unit++;
    }
    return number(bytes / Math.pow(1024, unit))
        + (unit == 0 ? " B" : " " + "KMGTPE".charAt(unit - 1) + "iB");
  }
}
