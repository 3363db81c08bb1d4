package io.github.coreshape.svd;

import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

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

  private final double[] shares;
  private final double[] tails;

  /** Takes leading shares and the sum of the others. A tail below {@code noise} counts as 0. */
  private Spectrum(double[] leading, double rest, double noise) {
    shares = leading.clone();
    tails = new double[shares.length + 1];
    tails[shares.length] = rest;
    for (int i = shares.length - 1; i >= 0; i--) {
      shares[i] = tails[i + 1] + shares[i] < noise ? 0 : shares[i];
      tails[i] = tails[i + 1] + leading[i];
    }
    Arrays.setAll(tails, i -> tails[i] < noise ? 0 : tails[i]);
  }

  /** Takes leading eigenvalues, or all of them, of a Gram matrix with this trace. */
  static Spectrum of(double[] values, double trace, boolean all, double noise) {
    double[] shares = Arrays.stream(values).map(value -> trace == 0 ? 0 : value / trace).toArray();
    return new Spectrum(shares, all || trace == 0 ? 0 : 1 - Arrays.stream(shares).sum(), noise);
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
}
