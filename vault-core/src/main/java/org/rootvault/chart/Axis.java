package org.rootvault.chart;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/**
 * What one direction of a chart measures.
 *
 * @param least with {@code most}, a range that is shown even if no point reaches it
 */
public record Axis(String label, Scale scale, double least, double most) {
  /** How values are spaced and written. */
  public enum Scale {
    LINEAR,
    /** Linear, with ticks at whole numbers only. */
    COUNT,
    /** As {@link #COUNT}, but it ends with its range and not at a round number. */
    INDEX,
    LOG,
    /** Logarithmic, with ticks at powers of two. */
    BYTES
  }

  private static final int MOST_STEPS = 6;

  /** A linear axis starts at zero. */
  public static Axis of(String label, Scale scale) {
    return isLogarithmic(scale)
        ? new Axis(label, scale, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY)
        : new Axis(label, scale, 0, 0);
  }

  private static boolean isLogarithmic(Scale scale) {
    return scale == Scale.LOG || scale == Scale.BYTES;
  }

  public Axis including(double value) {
    return shows(value)
        ? new Axis(label, scale, Math.min(least, value), Math.max(most, value))
        : this;
  }

  boolean shows(double value) {
    return Double.isFinite(value) && (value > 0 || !isLogarithmic(scale));
  }

  private double spaced(double value) {
    return switch (scale) {
      case LINEAR, COUNT, INDEX -> value;
      case LOG -> Math.log10(value);
      case BYTES -> Math.log(value) / Math.log(2);
    };
  }

  /** Round values. Except on an index, the first and the last enclose the range. */
  double[] ticks() {
    double low = least <= most ? spaced(least) : 0;
    double high = least <= most ? spaced(most) : 0;
    double step = stepFor(high - low);
    long first = (long) Math.floor(low / step + 1e-9);
    long last = Math.max(first + 1, (long) Math.ceil(high / step - 1e-9));
    return LongStream.rangeClosed(first, last)
        .mapToDouble(
            i -> isLogarithmic(scale) ? Math.pow(scale == Scale.LOG ? 10 : 2, i * step) : i * step)
        .filter(tick -> scale != Scale.INDEX || (tick >= least && tick <= most))
        .toArray();
  }

  private double stepFor(double span) {
    if (isLogarithmic(scale) || span == 0) {
      return Math.max(1, Math.ceil(span / (scale == Scale.BYTES ? 4 : MOST_STEPS)));
    }
    double unit = Math.pow(10, Math.floor(Math.log10(span / MOST_STEPS)));
    double step =
        DoubleStream.of(unit, 2 * unit, 5 * unit)
            .filter(candidate -> span / candidate <= MOST_STEPS + 1e-9)
            .findFirst()
            .orElse(10 * unit);
    return scale == Scale.LINEAR ? step : Math.max(1, step);
  }

  /** Maps values to places, from one end of the axis to the other. */
  DoubleUnaryOperator between(double from, double to) {
    double[] ticks = ticks();
    double low = scale == Scale.INDEX ? least : spaced(ticks[0]);
    double high = scale == Scale.INDEX ? most : spaced(ticks[ticks.length - 1]);
    return value -> from + (to - from) * (spaced(value) - low) / (high - low);
  }

  String write(double tick) {
    if (scale == Scale.BYTES) {
      return Markup.bytes(tick);
    }
    return tick >= 1e6 ? Markup.number(tick / 1e6) + "M" : Markup.number(tick);
  }
}
