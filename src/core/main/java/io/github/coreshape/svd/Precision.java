package io.github.coreshape.svd;

/** How finely singular values are computed. */
public enum Precision {
  /** Gram matrices or Krylov iteration. */
  DOUBLE,
  /** QR and SVD, which square nothing and take a few times as long. */
  QR;

  /** Returns {@link #QR} if tiny values matter, and else {@link #DOUBLE}. */
  public static Precision of(boolean precise) {
    return precise ? QR : DOUBLE;
  }
}
