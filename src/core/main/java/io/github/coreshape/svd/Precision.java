package io.github.coreshape.svd;

import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;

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

  /** Tells whether a tensor can be taken so finely. QR needs every entry, even of a sparse one. */
  public boolean serves(Tensor x) {
    return this == DOUBLE || !Tensors.array(x).isVast();
  }
}
