package org.rootvault.chart;

import java.util.List;

/**
 * Points that are drawn alike.
 *
 * @param label for the legend; empty to leave it out
 * @param colour a number for {@link #colourOf}
 */
public record Series(String label, Style style, int colour, List<Point> points) {
  /** How the points are drawn. */
  public enum Style {
    /** Dots, joined. */
    LINE,
    DASHED,
    DOTS,
    RINGS,
    /** From zero, each one unit wide and centred on its point. */
    BARS
  }

  /** One value. */
  public record Point(double x, double y) {}

  /** The colour of what is only for comparison. */
  public static final int GREY = -1;

  /** Okabe and Ito's, which colour-blind readers can tell apart. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9");

  public static String colourOf(int colour) {
    return colour == GREY ? "#444" : COLOURS.get(colour % COLOURS.size());
  }
}
