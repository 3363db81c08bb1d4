package io.github.coreshape.report.plotly;

import io.github.coreshape.base.Internal;
import io.github.coreshape.tensor.ModeLabels;
import java.util.List;
import java.util.stream.LongStream;

/**
 * A mode of a tensor, laid along an axis.
 *
 * @param labels one for each index, or none
 */
@Internal
public record Ruler(String name, long length, List<String> labels) {
  /** A picture is at most this many pixels a side, which keeps a notebook small. */
  private static final int MOST_PIXELS = 160;

  /** A longer tick would crowd the plot out. The pointer shows a point's whole label. */
  private static final int LONGEST_TICK = 24;

  public static Ruler of(ModeLabels labels, long[] dims, int mode) {
    return new Ruler(labels.names().get(mode), dims[mode], labels.labels().get(mode));
  }

  /** Returns the label of an index, or the index itself. */
  public String text(long index) {
    return labels.isEmpty() ? Long.toString(index) : labels.get((int) index);
  }

  /** Returns how many indices go to one pixel. */
  public long stride() {
    return 1 + (length - 1) / MOST_PIXELS;
  }

  public int pixels() {
    return (int) (1 + (length - 1) / stride());
  }

  /** Writes up to so many labels at their indices. A long mode with none keeps plain numbers. */
  public Chart label(Chart chart, String axis, int most) {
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
