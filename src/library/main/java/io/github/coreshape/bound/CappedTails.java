package io.github.coreshape.bound;

import io.github.coreshape.svd.ProvenSvd;
import java.util.Arrays;

/**
 * What one certificate proves: a sequence for each edge, whose tails add up to an RRE that no
 * decomposition is below, at whatever ranks.
 *
 * <p>Take an edge, let w be the squared singular values of X there, and t ≥ 0 any threshold. Then
 * XᵀX = A + YᵀY, where A has the eigenvalues min(w, t), and Y is X with each w lowered to max(w −
 * t, 0). Let X̂ have rank r at that edge, and let P project on its rows. Then
 *
 * <pre>
 * ‖X − X̂‖² ≥ ‖X − XP‖² = trace((I − P) A) + ‖Y − YP‖².
 * </pre>
 *
 * By Ky Fan's inequality the first term is at least the sum of min(w, t) past the first r. The rows
 * of YP combine those of X̂, so at the edges that are left it has no higher ranks than X̂. The
 * second term is therefore the loss of a decomposition of Y, which is smaller than X: repeat on
 * that. A threshold of 1 caps nothing and passes nothing on, which is Lemma A.3.
 */
final class CappedTails {
  /** ‖X‖² adds at most this many squares in one sum. */
  private static final long LONGEST_SUM = 1 << 22;

  /** For each edge, the capped tail by rank, less its allowance. It is 0 past the end. */
  private final double[][] tails;

  /** How far, over ‖X‖, rounding may have moved the tensors whose tails these are. */
  private final double distance;

  /** The share of a bound that the rounding of ‖X‖² and of the tails' sums may have added. */
  private final double ofSums;

  private CappedTails(double[][] tails, double distance, double ofSums) {
    this.ofSums = ofSums;
    this.tails = tails;
    this.distance = distance;
  }

  /** Starts a proof for a tensor of some size, in which no edge is charged yet. */
  static CappedTails none(int edges, long size) {
    double roundings = 4.0 * Math.min(size + edges, LONGEST_SUM);
    return new CappedTails(new double[edges][0], 0, roundings * ProvenSvd.ROUNDOFF);
  }

  /**
   * Charges one more edge.
   *
   * @param svd the singular values of Y at that edge
   * @param weight ‖Y‖²/‖X‖²
   * @param t a threshold, as a share of ‖X‖², that no value left out of {@code svd} is above
   * @param moved how far rounding may have moved Y, over ‖X‖
   */
  CappedTails charging(int edge, ProvenSvd svd, double weight, double t, double moved) {
    double[] w = svd.spectrum().shares();
    double[] tail = new double[svd.length() + 1];
    // A value that was left out is at most the last one known.
    for (int r = w.length; r < svd.length(); r++) {
      tail[r] =
          weight * Math.max(0, svd.spectrum().tail(w.length) - (r - w.length) * w[w.length - 1]);
    }
    for (int r = w.length - 1; r >= 0; r--) {
      tail[r] = tail[r + 1] + Math.min(weight * w[r], t);
    }
    // An error E in the Gram matrix moves the tail by trace(E) − trace(WE), for a W between 0 and I
    // whose rank is at most r and the count of values that are passed on.
    long passedOn = Arrays.stream(w).filter(share -> weight * share > t).count();
    for (int r = 0; r < tail.length; r++) {
      double allowance = weight * svd.gramError() * (1 + Math.sqrt((double) passedOn + r));
      tail[r] -= allowance;
    }
    double[][] more = tails.clone();
    more[edge] = tail;
    return new CappedTails(more, distance + moved + svd.distance(), ofSums);
  }

  /** Returns one edge's tail at a rank. It does not rise with the rank. */
  double tail(int edge, int rank) {
    double[] ofEdge = tails[edge];
    return ofEdge.length == 0 ? 0 : ofEdge[Math.min(rank, ofEdge.length - 1)];
  }

  /** Returns the sum of the edges' tails at some ranks. */
  double sum(int[] ranks) {
    double sum = 0;
    for (int edge = 0; edge < ranks.length; edge++) {
      sum += tail(edge, ranks[edge]);
    }
    return sum;
  }

  /**
   * Returns an RRE that no decomposition at these ranks is below. The root of a loss is a distance.
   */
  double proven(int[] ranks) {
    double root = Math.max(0, Math.sqrt(Math.max(0, sum(ranks))) - distance);
    return root * root * (1 - ofSums);
  }

  /** Returns a sum of tails that proves an RRE. */
  double sumNeededFor(double rre) {
    return Math.pow(Math.sqrt(rre / (1 - ofSums)) + distance, 2);
  }
}
