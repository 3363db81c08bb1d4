package io.github.coreshape.reduce;

import io.github.coreshape.bound.Edges;
import io.github.coreshape.bound.Prover;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import java.util.Map;

/** A way to find the few directions of each mode in which most of X lies. */
interface Subspaces extends AutoCloseable {
  /** Returns orthonormal bases by mode. A mode without one keeps its own coordinates. */
  Map<Integer, Tensor> bases();

  /** Returns X in those bases, as a new row-major tensor. */
  Tensor projection();

  /**
   * Goes on with HOOI on X, from orthonormal factors within the bases, which the result takes over.
   */
  Hooi.Result refine(Map<Integer, Tensor> factors, double rre, Hooi hooi);

  /** Starts a proof from what is known already. */
  Prover prover(Edges edges, Prover.Losses losses);

  @Override
  void close();
}
