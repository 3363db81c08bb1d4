package io.github.coreshape.report;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Picks few enough points for a browser to draw, in ways that lose no outlier. */
final class Thinning {
  /** What a plot says of a line that was thinned out. */
  static final String EXTREMES = "only the lowest and highest point of each stretch";

  private static final int MOST_POINTS = 4_000;

  /** The cells along each axis of a cloud. One is about as wide as a marker. */
  private static final int CELLS = 120;

  private Thinning() {}

  /** Returns all indices of a short line; of a long one, each stretch's lowest and highest. */
  static int[] ofLine(double[] y) {
    int stretch = y.length <= MOST_POINTS ? 1 : 1 + 2 * y.length / MOST_POINTS;
    BitSet kept = new BitSet();
    for (int from = 0; from < y.length; from += stretch) {
      int lowest = from;
      int highest = from;
      for (int i = from; i < Math.min(y.length, from + stretch); i++) {
        lowest = y[i] < y[lowest] || Double.isNaN(y[lowest]) ? i : lowest;
        highest = y[i] > y[highest] || Double.isNaN(y[highest]) ? i : highest;
      }
      kept.set(lowest);
      kept.set(highest);
    }
    return kept.stream().toArray();
  }

  /** Returns all rows of a small cloud; of a large one, the first in each cell of a grid. */
  static int[] ofCloud(double[] x, double[] y, int[] rows) {
    if (rows.length <= MOST_POINTS) {
      return rows;
    }
    IntUnaryOperator across = cells(x);
    IntUnaryOperator up = cells(y);
    BitSet taken = new BitSet();
    IntStream.Builder kept = IntStream.builder();
    for (int row : rows) {
      int cell = across.applyAsInt(row) * (CELLS + 1) + up.applyAsInt(row);
      if (Double.isFinite(x[row]) && Double.isFinite(y[row]) && !taken.get(cell)) {
        taken.set(cell);
        kept.add(row);
      }
    }
    return kept.build().toArray();
  }

  static double[] at(double[] values, int[] indices) {
    return Arrays.stream(indices).mapToDouble(i -> values[i]).toArray();
  }

  private static IntUnaryOperator cells(double[] values) {
    DoubleSummaryStatistics range =
        Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    return i -> (int) ((values[i] - range.getMin()) / (range.getMax() - range.getMin()) * CELLS);
  }
}
