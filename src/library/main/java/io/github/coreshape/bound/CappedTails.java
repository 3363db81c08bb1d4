package io.github.coreshape.bound;

import io.github.coreshape.svd.Spectrum;
import java.util.Arrays;

/**
 * What one certificate proves: a sequence for each edge, whose tails add up to an RRE that no
 * decomposition is below, at whatever ranks.
 *
 * <p>Unfold X at an edge, and take a block B of its rows, with the squared singular values w, and
 * any threshold t ≥ 0. Then BᵀB = A + YᵀY, where A has the eigenvalues min(w, t), and Y is B with
 * each w lowered to max(w − t, 0). Let X̂ have rank r at that edge, and let P project on its rows.
 * With the blocks' Y stacked,
 *
 * <pre>
 * ‖X − X̂‖² ≥ ‖X − XP‖² = Σ trace((I − P) A) + ‖Y − YP‖².
 * </pre>
 *
 * By Ky Fan's inequality each trace is at least the sum of min(w, t) past the first r. The rows of
 * YP combine those of X̂, so at this edge and those that are left it has no higher ranks than X̂.
 * The last term is therefore the loss of a decomposition of Y, which is smaller than X: repeat on
 * that. One block with a threshold of 1 caps nothing and passes nothing on, which is Lemma A.3.
 *
 * @param tails for each edge, the capped tail by rank, less its allowance; the last holds for
 *     higher ranks too
 * @param distance how far, over ‖X‖, rounding may have moved the tensors whose tails these are
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record CappedTails(Certificate certificate, double[][] tails, double distance) {
  /** The share of a bound that the rounding of ‖X‖² and of the tails' sums may have added. */
  private static final double OF_SUMS = 0x1p-29;

  /** Starts a proof in which no edge is charged yet. */
  static CappedTails none(int edges) {
    return new CappedTails(Certificate.NONE, new double[edges][1], 0);
  }

  /**
   * Charges an edge with one more block.
   *
   * @param weight the block's squared norm, as a share of ‖X‖²
   * @param t a threshold, as such a share, that no value left out of the spectrum is above
   */
  CappedTails charging(int edge, Spectrum block, double weight, double t) {
    double[] w = block.shares();
    double[] tail = new double[Math.max(block.length() + 1, tails[edge].length)];
    // A value that was left out is at most the last one known.
    for (int r = w.length; r < block.length(); r++) {
      tail[r] = weight * Math.max(0, block.tail(w.length) - (r - w.length) * w[w.length - 1]);
    }
    for (int r = w.length - 1; r >= 0; r--) {
      tail[r] = tail[r + 1] + Math.min(weight * w[r], t);
    }
    // An error E in the Gram matrix moves the tail by trace(E) − trace(WE), for a W between 0 and I
    // whose rank is at most r and the count of values that are passed on.
    long passedOn = Arrays.stream(w).filter(share -> weight * share > t).count();
    for (int r = 0; r < tail.length; r++) {
      double directions = (double) Math.min(block.length(), passedOn + r);
      tail[r] += tail(edge, r) - weight * block.rounding().allowance(directions);
    }
    return with(edge, tail).as(certificate, 2 * block.rounding().distance());
  }

  /** Replaces the tail of an edge. */
  CappedTails with(int edge, double[] tail) {
    double[][] more = tails.clone();
    more[edge] = tail;
    return new CappedTails(certificate, more, distance);
  }

  /**
   * Returns these tails under a longer certificate, whose step may have moved Y so far over ‖X‖.
   */
  CappedTails as(Certificate longer, double moved) {
    return new CappedTails(longer, tails, distance + moved);
  }

  /** Returns one edge's tail at a rank. It does not rise with the rank. */
  double tail(int edge, int rank) {
    return tails[edge][Math.min(rank, tails[edge].length - 1)];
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
    return root * root * (1 - OF_SUMS);
  }

  /** Returns a sum of tails that proves an RRE. */
  double sumNeededFor(double rre) {
    return Math.pow(Math.sqrt(rre / (1 - OF_SUMS)) + distance, 2);
  }
}
