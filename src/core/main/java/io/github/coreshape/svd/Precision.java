package io.github.coreshape.svd;

/** How finely singular values are computed. Each is slower than the one before. */
public enum Precision {
  /** Gram matrices in single precision where that pays, and else as {@link #DOUBLE}. */
  SINGLE,
  /** Gram matrices or Krylov iteration. */
  DOUBLE,
  /** QR and SVD, which square nothing. */
  QR;

  /** The most of a lower bound that its allowance for rounding should take. */
  private static final double MOST_ALLOWANCE = 0.01;

  /** Returns {@link #QR} if tiny values matter, and else {@link #DOUBLE}. */
  public static Precision of(boolean precise) {
    return precise ? QR : DOUBLE;
  }

  /** Returns the quickest precision that is enough for a tail, as a share of the squared norm. */
  public static Precision forTail(double tail) {
    return tail >= Gram.LEAST_SINGLE_TAIL / 2 ? SINGLE : of(tail < Spectrum.GRAM_RESOLUTION);
  }

  /** Returns the quickest precision that is enough to prove about this RRE at a rank. */
  public static Precision forBound(double rre, int rank) {
    return rre >= leastSingleBound(rank) ? SINGLE : of(rre < Spectrum.RESIDUAL_BELOW);
  }

  /** Returns about the time of a large Gram matrix, over that in double precision. */
  public double time() {
    return this == SINGLE ? Gram.SINGLE_COST : 1;
  }

  static double leastSingleBound(int rank) {
    return Gram.SINGLE_ERROR * (1 + Math.sqrt(2.0 * rank)) / MOST_ALLOWANCE;
  }
}
