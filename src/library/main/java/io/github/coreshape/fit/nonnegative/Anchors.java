package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/**
 * Turns a free factor Q into a non-negative start. It picks one row for each column, the anchor,
 * and takes the basis of Q's span in which each column is 1 at its own anchor and 0 at the others.
 * Negative entries then become 0.
 *
 * <p>The anchors are picked by successive projection (Araújo and others, 2001). If each true part
 * has an index at which it alone is present, that finds those indices, and so the parts.
 */
final class Anchors {
  /**
   * Rows are compared by direction, divided by their entry in the first column. This share of the
   * largest such entry is added to each, or else a faint row of noise would seem the purest.
   */
  private static final double FAINT = 0.1;

  private Anchors() {}

  /** Returns the start for a factor with orthonormal columns, the leading one first. */
  static double[][] start(Tensor q) {
    double[][] columns = Columns.of(q);
    double[] first = Arrays.stream(columns[0]).map(Math::abs).toArray();
    double floor = FAINT * Arrays.stream(first).max().orElse(0);
    double[] weights = Arrays.stream(first).map(entry -> 1 / (entry + floor)).toArray();
    double[][] rests = Columns.of(columns.length, k -> Columns.times(columns[k], weights));
    for (int column = 0; column < columns.length; column++) {
      eliminate(columns, takeLongestRow(rests), column);
    }
    return Columns.of(
        columns.length, k -> Arrays.stream(columns[k]).map(u -> Math.max(u, 0)).toArray());
  }

  /** Returns the index of the longest row, and takes its direction out of all rows. */
  private static int takeLongestRow(double[][] rests) {
    double[] squares = Columns.rowSquares(rests, k -> 1);
    int anchor = Columns.largest(0, squares.length, i -> squares[i]);
    double[] along = Columns.mixture(rests, k -> rests[k][anchor] / squares[anchor]);
    Arrays.stream(rests).forEach(rest -> Columns.add(-rest[anchor], along, rest));
    return anchor;
  }

  /** A step of Gauss and Jordan on the columns, which makes the anchor's row a unit vector. */
  private static void eliminate(double[][] columns, int anchor, int column) {
    int pivot = Columns.largest(column, columns.length, k -> Math.abs(columns[k][anchor]));
    double[] unit = Columns.scaled(1 / columns[pivot][anchor], columns[pivot]);
    columns[pivot] = columns[column];
    columns[column] = new double[unit.length];
    Arrays.stream(columns).forEach(other -> Columns.add(-other[anchor], unit, other));
    columns[column] = unit;
  }
}
