package org.rootvault.chart;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One plot with two axes and a legend. It is small, so that its text can be read on a phone. */
public final class Chart {
  private static final int WIDTH = 440;
  private static final int HEIGHT = 330;
  private static final int LEFT = 78;
  private static final int RIGHT = WIDTH - 26;
  private static final int BOTTOM = HEIGHT - 46;
  private static final int ROW = 17;
  private static final double LETTER = 6.3;

  private final String title;
  private final List<Series> series = new ArrayList<>();
  private Axis across;
  private Axis up;

  public Chart(String title, Axis across, Axis up) {
    this.title = title;
    this.across = across;
    this.up = up;
  }

  /** Leaves out the points that an axis has no place for, such as zero on a logarithmic one. */
  public Chart add(String label, Series.Style style, int colour, List<Series.Point> points) {
    List<Series.Point> shown =
        points.stream().filter(point -> across.shows(point.x()) && up.shows(point.y())).toList();
    double margin = style == Series.Style.BARS ? 0.5 : 0;
    for (Series.Point point : shown) {
      across = across.including(point.x() - margin).including(point.x() + margin);
      up = up.including(point.y());
    }
    series.add(new Series(label, style, colour, shown));
    return this;
  }

  /** An image of charts side by side, which is a whole file and can also stand in a page. */
  public static String svg(Chart... charts) {
    StringBuilder out = new StringBuilder();
    out.append(
        format(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" data-generator=\"Root Vault\""
                + " viewBox=\"0 0 %d %d\" role=\"img\" font-family=\"Helvetica,Arial,sans-serif\""
                + " font-size=\"12.5\" fill=\"#222\">\n<title>%s</title>\n"
                + "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            WIDTH * charts.length,
            HEIGHT,
            Markup.text(
                Stream.of(charts).map(chart -> chart.title).collect(Collectors.joining("; ")))));
    for (int i = 0; i < charts.length; i++) {
      out.append(format("<g transform=\"translate(%d)\">\n", i * WIDTH));
      charts[i].draw(out);
      out.append("</g>\n");
    }
    return out.append("</svg>\n").toString();
  }

  private void draw(StringBuilder out) {
    text(out, 10, 20, "font-size=\"14\" font-weight=\"bold\"", title);
    double top = legend(out) + 18;
    DoubleUnaryOperator x = across.between(LEFT, RIGHT);
    DoubleUnaryOperator y = up.between(BOTTOM, top);
    StringBuilder grid = new StringBuilder();
    for (double tick : across.ticks()) {
      grid.append(format("M%.1f %.1fV%d", x.applyAsDouble(tick), top, BOTTOM));
      text(out, x.applyAsDouble(tick), BOTTOM + ROW, "text-anchor=\"middle\"", across.write(tick));
    }
    for (double tick : up.ticks()) {
      grid.append(format("M%d %.1fH%d", LEFT, y.applyAsDouble(tick), RIGHT));
      text(out, LEFT - 7, y.applyAsDouble(tick) + 4, "text-anchor=\"end\"", up.write(tick));
    }
    out.append(format("<path d=\"%s\" stroke=\"#ddd\"/>\n", grid));
    text(out, (LEFT + RIGHT) / 2.0, HEIGHT - 9, "text-anchor=\"middle\"", across.label());
    text(
        out,
        -(top + BOTTOM) / 2,
        17,
        "text-anchor=\"middle\" transform=\"rotate(-90)\"",
        up.label());
    for (Series one : series) {
      List<Series.Point> places =
          one.points().stream()
              .map(
                  point -> new Series.Point(x.applyAsDouble(point.x()), y.applyAsDouble(point.y())))
              .toList();
      marks(out, one, places, 0.8 * (x.applyAsDouble(1) - x.applyAsDouble(0)), BOTTOM);
    }
  }

  /** Returns where it ends. */
  private double legend(StringBuilder out) {
    double x = 10;
    double y = 40;
    for (Series one : series) {
      if (!one.label().isEmpty()) {
        double width = 36 + LETTER * one.label().length();
        if (x > 10 && x + width > WIDTH) {
          x = 10;
          y += ROW;
        }
        List<Series.Point> sample =
            switch (one.style()) {
              case LINE, DASHED ->
                  List.of(new Series.Point(x + 2, y - 4), new Series.Point(x + 20, y - 4));
              case DOTS, RINGS -> List.of(new Series.Point(x + 14, y - 4));
              case BARS -> List.of(new Series.Point(x + 14, y - 9));
            };
        marks(out, one, sample, 10, y + 1);
        text(out, x + 26, y, "", one.label());
        x += width;
      }
    }
    return y;
  }

  private static void marks(
      StringBuilder out, Series one, List<Series.Point> places, double barWidth, double base) {
    String colour = Series.colourOf(one.colour());
    String round = "stroke-linecap=\"round\" stroke-width=";
    switch (one.style()) {
      case LINE -> {
        path(out, colour, "stroke-width=\"1.8\"", joined(places));
        path(out, colour, round + "\"5.5\"", each(places, "h0"));
      }
      case DASHED ->
          path(out, colour, "stroke-width=\"1.5\" stroke-dasharray=\"5 3\"", joined(places));
      case DOTS ->
          path(
              out, colour, round + (places.size() > 400 ? "\"2.5\"" : "\"5\""), each(places, "h0"));
      case RINGS ->
          path(
              out,
              colour,
              "stroke-width=\"2\"",
              each(places, "m-6 0a6 6 0 0 0 12 0a6 6 0 0 0-12 0"));
      case BARS ->
          path(
              out,
              colour,
              format("stroke-width=\"%.1f\"", barWidth),
              each(places, format("V%.1f", base)));
    }
  }

  private static String joined(List<Series.Point> places) {
    return each(places, "").replace('M', 'L').replaceFirst("L", "M");
  }

  private static String each(List<Series.Point> places, String shape) {
    return places.stream()
        .map(place -> "M" + tenths(place.x()) + " " + tenths(place.y()) + shape)
        .distinct()
        .collect(Collectors.joining());
  }

  private static double tenths(double value) {
    return Math.rint(value * 10) / 10;
  }

  private static void path(StringBuilder out, String colour, String style, String data) {
    out.append(format("<path fill=\"none\" stroke=\"%s\" %s d=\"%s\"/>\n", colour, style, data));
  }

  private static void text(StringBuilder out, double x, double y, String style, String text) {
    out.append(
        format("<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, style, Markup.text(text)));
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
