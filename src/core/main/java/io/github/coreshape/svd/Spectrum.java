package io.github.coreshape.svd;

import io.github.coreshape.storage.Gram;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The leading squared singular values of a matrix, as shares of its squared norm. Shares neither
 * overflow nor underflow, and a tail of them is an RRE.
 */
public final class Spectrum {
  /** A Gram matrix leaves errors near 1e-15 in each share, so tails below this are not trusted. */
  public static final double GRAM_RESOLUTION = 1e-11;

  /** Below this an RRE is measured from the residual, as ‖X‖² − ‖G‖² has too few digits left. */
  public static final double RESIDUAL_BELOW = 1e-9;

  /** A tail below this is the rounding of the entries themselves, and counts as 0. */
  public static final double ROUNDING = 1e-27;

  /** So does a tail below this, if it comes from a Gram matrix. */
  public static final double GRAM_NOISE = 1e-14;

  /**
   * How far a proof may trust the values. They are exact for a matrix within {@code distance} ·
   * norm of the true one, once a matrix of Frobenius norm {@code ofGram} · norm² is added to its
   * Gram matrix.
   */
  public record Rounding(double ofGram, double distance) {
    /** An iteration may miss a value, so no proof may rest on it. */
    static final Rounding UNKNOWN = new Rounding(Double.POSITIVE_INFINITY, 0);

    /**
     * Returns the most that a tail is off by, if so many directions have a weight below 1 in it.
     */
    public double allowance(double directions) {
      return ofGram * (2 + Math.sqrt(directions));
    }
  }

  private final double[] shares;
  private final double[] tails;
  private final int length;
  private final Rounding rounding;

  /** Takes the leading eigenvalues of a Gram matrix, which has this trace and so many in all. */
  Spectrum(double[] values, double trace, int length, Rounding rounding) {
    this.length = length;
    this.rounding = rounding;
    double noise = rounding.ofGram > 0 ? GRAM_NOISE : ROUNDING;
    shares = Arrays.stream(values).map(value -> trace == 0 ? 0 : value / trace).toArray();
    tails = new double[shares.length + 1];
    tails[shares.length] =
        shares.length == length || trace == 0 ? 0 : 1 - Arrays.stream(shares).sum();
    for (int i = shares.length - 1; i >= 0; i--) {
      tails[i] = tails[i + 1] + shares[i];
      shares[i] = tails[i] < noise ? 0 : shares[i];
    }
    Arrays.setAll(tails, i -> tails[i] < noise ? 0 : tails[i]);
  }

  /** Returns 1 − ‖G‖²/‖X‖², which is the RRE where G is X projected on orthonormal factors. */
  public static double lostShare(Tensor projection, Tensor x) {
    return x.norm() == 0 ? 0 : Math.max(0, 1 - Math.pow(projection.norm() / x.norm(), 2));
  }

  /** Returns the known shares σᵢ²/‖X‖², from the largest down. */
  public double[] shares() {
    return shares.clone();
  }

  /** Returns the sum of the shares past a rank, or past the known ones if there are fewer. */
  public double tail(int rank) {
    return tails[Math.min(rank, shares.length)];
  }

  /** Returns the tail past each rank from 0 to the count of known shares. */
  public double[] tails() {
    return tails.clone();
  }

  /** Returns the least rank whose tail is within a share, as far as values are known. */
  public int rankFor(double tail) {
    return 1 + (int) IntStream.range(1, shares.length).filter(rank -> tails[rank] > tail).count();
  }

  /** Returns the count of all values, known or not. */
  public int length() {
    return length;
  }

  public Rounding rounding() {
    return rounding;
  }

  /** Returns a share that no matrix of this rank comes nearer than, despite rounding. */
  public double leastLoss(int rank) {
    double unknown = rank <= shares.length ? 0 : (rank - shares.length) * shares[shares.length - 1];
    double tail = Math.max(0, tail(rank) - unknown - rounding.allowance(rank));
    double root = Math.max(0, Math.sqrt(tail) - 2 * rounding.distance);
    return root * root * (1 - 4 * Gram.ROUNDOFF * length);
  }
}
