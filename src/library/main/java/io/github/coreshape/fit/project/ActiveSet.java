package io.github.coreshape.fit.project;

import io.github.coreshape.cp.Columns;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Finds the a ≥ 0 with the least ‖C a − y‖, by the method of Lawson and Hanson (1974). Entries of a
 * are set free one by one, and held at 0 again where least squares would take them below it.
 *
 * <p>The normal equations are kept as a tableau in which the free entries are solved for. Its last
 * column holds their values, and for each other entry minus the gradient.
 */
final class ActiveSet {
  /** With C's columns and y of length 1, a gradient or a pivot below this is rounding. */
  private static final double ROUNDING = 1e-13;

  private ActiveSet() {}

  static double[] solve(double[][] columns, double[] y) {
    int n = columns.length;
    double[][] vectors = Arrays.copyOf(columns, n + 1);
    vectors[n] = y;
    double[] lengths = Arrays.stream(vectors).mapToDouble(PseudoInverse::length).toArray();
    // A column that is all rounding is unused, and must not be blown up to length 1.
    double least = ROUNDING * Arrays.stream(lengths, 0, n).max().orElse(0);
    double[][] tableau = new double[n][n + 1];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= n && lengths[i] > least; j++) {
        for (int k = 0; k < y.length && lengths[j] > 0; k++) {
          tableau[i][j] += vectors[i][k] / lengths[i] * (vectors[j][k] / lengths[j]);
        }
      }
    }
    double[] a = new double[n];
    boolean[] free = new boolean[n];
    // Each step lowers the error, so only rounding could make a cycle.
    for (int step = 0; step < 10 * n; step++) {
      Optional<Integer> steepest =
          IntStream.range(0, n)
              .filter(k -> !free[k] && Math.min(tableau[k][n], tableau[k][k]) > ROUNDING)
              .boxed()
              .max(Comparator.comparingDouble(k -> tableau[k][n]));
      if (steepest.isEmpty()) {
        break;
      }
      for (int k = steepest.get(); k >= 0; k = advance(a, free, tableau)) {
        exchange(tableau, k);
        free[k] = !free[k];
        a[k] = 0;
      }
    }
    Arrays.setAll(a, k -> a[k] == 0 ? 0 : a[k] * (lengths[n] / lengths[k]));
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

  /** Solves row k for its entry of a, or undoes that. */
  private static void exchange(double[][] tableau, int k) {
    double[] solved = tableau[k];
    double pivot = solved[k];
    solved[k] = 1;
    Arrays.setAll(solved, j -> solved[j] / pivot);
    for (double[] row : tableau) {
      if (row != solved) {
        double weight = row[k];
        row[k] = 0;
        Columns.add(-weight, solved, row);
      }
    }
  }
}
