package io.github.coreshape.fit.project;

import io.github.coreshape.cp.Columns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * Finds the a ≥ 0 with the least ‖C a − y‖, by the method of Lawson and Hanson (1974). Entries of a
 * are set free one by one, and held at 0 again where least squares would take them below it.
 *
 * <p>Rotations make a triangle of the free columns. Normal equations would lose twice the digits.
 */
final class ActiveSet {
  /** A column with less than this along the residual has only rounding to give. */
  private static final double ROUNDING = 1e-13;

  private ActiveSet() {}

  /** Takes the rows of [C y], for a C and a y of norm about 1, and rotates them. */
  static double[] solve(double[][] rows) {
    int n = rows[0].length - 1;
    double[] a = new double[n];
    List<Integer> free = new ArrayList<>();
    // Each step lowers the error, so only rounding could make a cycle.
    for (int step = 0; step < 10 * n; step++) {
      // Below the triangle, y is the residual.
      double[] slopes = Columns.mixture(rows, i -> i < free.size() ? 0 : rows[i][n]);
      int steepest = Columns.largest(0, n, k -> slopes[k]);
      if (!(slopes[steepest] > ROUNDING * Math.sqrt(slopes[n]))) {
        break;
      }
      free.add(steepest);
      for (int held; (held = advance(a, leastSquares(rows, free))) >= 0; ) {
        free.remove(Integer.valueOf(held));
        a[held] = 0;
      }
    }
    return a;
  }

  /** Returns the best a in which only some entries are free. */
  private static double[] leastSquares(double[][] rows, List<Integer> free) {
    for (int top = 0; top < free.size(); top++) {
      int k = free.get(top);
      for (int i = top + 1; i < rows.length; i++) {
        if (rows[i][k] != 0) {
          double length = Math.hypot(rows[top][k], rows[i][k]);
          double cos = rows[top][k] / length;
          double sin = rows[i][k] / length;
          double[] lower = Columns.plus(Columns.scaled(cos, rows[i]), -sin, rows[top]);
          rows[top] = Columns.plus(Columns.scaled(cos, rows[top]), sin, rows[i]);
          rows[i] = lower;
          lower[k] = 0;
        }
      }
    }
    double[] best = new double[rows[0].length - 1];
    for (int i = free.size() - 1; i >= 0; i--) {
      int k = free.get(i);
      best[k] = (rows[i][best.length] - Columns.dot(best, rows[i])) / rows[i][k];
    }
    return best;
  }

  /** Moves a towards a better one, and returns the entry that stops it at 0, or −1. */
  private static int advance(double[] a, double[] best) {
    IntToDoubleFunction allowed = k -> best[k] < 0 ? a[k] / (a[k] - best[k]) : 1;
    int blocking = Columns.largest(0, a.length, k -> 1 / allowed.applyAsDouble(k));
    double share = allowed.applyAsDouble(blocking);
    Arrays.setAll(a, k -> Math.max(0, a[k] + share * (best[k] - a[k])));
    return best[blocking] < 0 ? blocking : -1;
  }
}
