package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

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
  static Tensor start(Tensor q) {
    double[][] rows = Hals.rows(q);
    double floor = FAINT * Arrays.stream(rows).mapToDouble(row -> Math.abs(row[0])).max().orElse(0);
    double[][] rests = new double[rows.length][rows[0].length];
    for (int i = 0; i < rows.length; i++) {
      Hals.add(1 / (Math.abs(rows[i][0]) + floor), rows[i], rests[i]);
    }
    for (int column = 0; column < rows[0].length; column++) {
      int anchor = largest(0, rows.length, i -> dot(rests[i], rests[i]));
      double[] direction = rests[anchor].clone();
      double length = dot(direction, direction);
      for (double[] rest : rests) {
        Hals.add(-dot(rest, direction) / length, direction, rest);
      }
      eliminate(rows, rows[anchor].clone(), column);
    }
    return Tensor.of(
        Arrays.stream(rows).flatMapToDouble(Arrays::stream).map(u -> Math.max(u, 0)).toArray(),
        q.dims());
  }

  /** A step of Gauss and Jordan on the columns, which makes the anchor's row a unit vector. */
  private static void eliminate(double[][] rows, double[] anchor, int column) {
    int pivot = largest(column, anchor.length, k -> Math.abs(anchor[k]));
    for (double[] row : rows) {
      double weight = row[pivot] / anchor[pivot];
      Hals.add(-weight, anchor, row);
      row[pivot] = row[column];
      row[column] = weight;
    }
  }

  private static int largest(int from, int to, IntToDoubleFunction size) {
    return IntStream.range(from, to)
        .reduce((a, b) -> size.applyAsDouble(b) > size.applyAsDouble(a) ? b : a)
        .orElseThrow();
  }

  private static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }
}
