package io.github.coreshape.fit.project;

import io.github.coreshape.cp.Columns;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Finds the a ≥ 0 with the least ‖C a − y‖, by the method of Lawson and Hanson (1974). Entries of a
 * are set free one by one, and held at 0 again where least squares would take them below it.
 *
 * <p>The normal equations are kept as a tableau in which the free entries are solved for. Its last
 * column holds their values, and for each other entry minus the gradient.
 */
final class ActiveSet {
  /** A gradient below this is rounding, and so is a pivot below this share of its start. */
  private static final double ROUNDING = 1e-13;

  private ActiveSet() {}

  /** Takes CᵀC and Cᵀy, for a C and a y of norm about 1. */
  static double[] solve(double[][] gram, double[] products) {
    int n = products.length;
    double[][] tableau = Columns.of(n, k -> ArrayUtils.add(gram[k], products[k]));
    double[] a = new double[n];
    boolean[] free = new boolean[n];
    IntToDoubleFunction slope =
        k -> !free[k] && tableau[k][k] > ROUNDING * (gram[k][k] + ROUNDING) ? tableau[k][n] : 0;
    // Each step lowers the error, so only rounding could make a cycle.
    for (int step = 0; step < 10 * n; step++) {
      int steepest = Columns.largest(0, n, slope);
      if (slope.applyAsDouble(steepest) <= ROUNDING) {
        break;
      }
      for (int k = steepest; k >= 0; k = advance(a, free, tableau)) {
        Columns.exchange(tableau, k);
        free[k] = !free[k];
        a[k] = 0;
      }
    }
    return a;
  }

  /** Moves a towards the tableau's solution, and returns the entry that stops it at 0, or −1. */
  private static int advance(double[] a, boolean[] free, double[][] tableau) {
    int n = a.length;
    int blocking = -1;
    double share = 1;
    for (int k = 0; k < n; k++) {
      if (free[k] && tableau[k][n] < 0 && a[k] / (a[k] - tableau[k][n]) < share) {
        share = a[k] / (a[k] - tableau[k][n]);
        blocking = k;
      }
    }
    for (int k = 0; k < n; k++) {
      a[k] = free[k] ? Math.max(0, a[k] + share * (tableau[k][n] - a[k])) : 0;
    }
    return blocking;
  }
}
