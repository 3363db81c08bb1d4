package io.github.coreshape.bound;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.storage.Gram;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.svd.Eigenpairs;
import java.util.Arrays;

/**
 * Lemma A.3 for a long sparse side, with no eigenproblem. The squares of the eigenvalues of its
 * Gram matrix add up to those of the entries, which are few. An iteration's values are never above
 * the true ones, so what they leave of that sum limits whatever they missed. And r eigenvalues
 * exceed the r largest entries of the diagonal by at most √r times the norm of the other entries.
 */
final class FrobeniusTails {
  private FrobeniusTails() {}

  /**
   * Returns, for each rank from 1, a share of ‖A‖² that the tail is not below.
   *
   * @param ritz leading Ritz values of A Aᵀ, as such shares
   * @param most the operations that it may take
   */
  static double[] of(Panels a, double[] ritz, double most) {
    int m = a.rows();
    double rounding = Gram.ROUNDOFF * a.gramRoundings() + Eigenpairs.LAPACK_ROUNDING * m;
    double[] diagonal = new double[m];
    double off = a.offDiagonal(diagonal, most) / a.trace() / a.trace() + 8 * rounding;
    Arrays.setAll(diagonal, i -> diagonal[i] / a.trace());
    Arrays.sort(diagonal);
    // Values count from their mean, 1/m, which takes the most from the sum of their squares.
    double[] known =
        Arrays.stream(ritz).map(w -> Math.max(0, w - 1.0 / m - rounding * Math.sqrt(m))).toArray();
    double missed = off + Columns.dot(diagonal, diagonal) - 1.0 / m - Columns.dot(known, known);
    double[] tails = new double[m + 1];
    double largest = 0;
    for (int rank = 1; rank <= m; rank++) {
      largest += diagonal[m - rank];
      double kept =
          Math.min(
              largest + Math.sqrt(rank * off), (double) rank / m + mostKept(known, missed, rank));
      tails[rank] = kept + rounding < 1 ? 1 - kept - rounding : 0;
    }
    return tails;
  }

  /** The first values add up to the most if the missed squares lift the lowest to one level. */
  private static double mostKept(double[] known, double missed, int rank) {
    int at = Math.min(rank, known.length);
    double squares = missed;
    for (; at > 0 && known[at - 1] * known[at - 1] * (rank - at) <= squares; at--) {
      squares += known[at - 1] * known[at - 1];
    }
    return Arrays.stream(known, 0, at).sum() + Math.sqrt((rank - at) * squares);
  }
}
