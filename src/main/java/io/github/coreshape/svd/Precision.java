package io.github.coreshape.svd;

import io.github.coreshape.base.Internal;

/** How finely singular values are computed. Each is slower than the one before. */
@Internal
public enum Precision {
  /** Gram matrices in single precision where that pays, and else as {@link #DOUBLE}. */
  SINGLE,
  /** Gram matrices or Krylov iteration. */
  DOUBLE,
  /** QR and SVD, which square nothing. */
  QR;

  /** Returns {@link #QR} if tiny values matter, and else {@link #DOUBLE}. */
  public static Precision of(boolean precise) {
    return precise ? QR : DOUBLE;
  }

  /** Returns the quickest precision that is enough for a tail, as a share of the squared norm. */
  public static Precision forTail(double tail) {
    return tail >= SingleGram.LEAST_TAIL / 2 ? SINGLE : of(tail < Spectrum.GRAM_RESOLUTION);
  }
}
