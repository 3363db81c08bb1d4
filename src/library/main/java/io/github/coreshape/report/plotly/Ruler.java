package io.github.coreshape.report.plotly;

import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A mode of a tensor, laid along an axis.
 *
 * @param labels one for each index, or none
 */
public record Ruler(String name, long length, List<String> labels) {
  /** A longer tick would crowd the plot out. The pointer shows a point's whole label. */
  public static final int LONGEST_TICK = 24;

  private static final int MOST_TICKS = 30;

  /** A number that an axis would spell in the same way, unlike the code 007. */
  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d{0,8})(\\.\\d+)?");

  public static Ruler of(ModeLabels labels, long[] dims, int mode) {
    Dims.checkMode(mode, dims.length);
    return new Ruler(labels.names().get(mode), dims[mode], labels.labels().get(mode));
  }

  /** Returns the label of an index, or the index itself. */
  public String text(long index) {
    return labels.isEmpty() ? Long.toString(index) : labels.get((int) index);
  }

  public List<String> texts(int[] indices) {
    return IntStream.of(indices).mapToObj(this::text).toList();
  }

  /**
   * Lays the mode along a chart's x axis, and returns the place of each index. Labels that are
   * numbers in order, such as wavelengths, lie at their values, and all others at equal steps.
   */
  public double[] layOut(Chart chart) {
    if (!labels.isEmpty() && labels.stream().allMatch(NUMBER.asMatchPredicate())) {
      double[] values = labels.stream().mapToDouble(Double::parseDouble).toArray();
      double way = Math.signum(values[values.length - 1] - values[0]);
      if (way != 0
          && IntStream.range(1, values.length)
              .allMatch(i -> way * (values[i] - values[i - 1]) > 0)) {
        return values;
      }
    }
    label(chart.with("{xaxis: {zeroline: false}}"), "x", MOST_TICKS);
    return LongStream.range(0, length).asDoubleStream().toArray();
  }

  /** Writes up to so many labels at their indices. A long mode with none keeps plain numbers. */
  Chart label(Chart chart, String axis, int most) {
    if (labels.isEmpty() && length > most) {
      return chart;
    }
    long step = 1 + (length - 1) / most;
    long[] ticks = LongStream.iterate(0, i -> i < length, i -> i + step).toArray();
    return chart.ticks(
        axis,
        LongStream.of(ticks).asDoubleStream().toArray(),
        LongStream.of(ticks).mapToObj(i -> shortened(text(i), LONGEST_TICK)).toList());
  }

  /** Cuts a text to so many characters, the last of which is then an ellipsis. */
  public static String shortened(String text, int most) {
    return text.codePointCount(0, text.length()) <= most
        ? text
        : text.substring(0, text.offsetByCodePoints(0, most - 1)) + "…";
  }
}
