package io.github.coreshape.reduce;

import io.github.coreshape.tensor.Tensor;
import java.util.Map;
import java.util.Optional;

/** A way to find the few directions of each mode in which most of X lies. */
interface Subspaces extends AutoCloseable {
  /** Returns orthonormal bases by mode. A mode without one keeps its own coordinates. */
  Map<Integer, Tensor> bases();

  /** Returns X in those bases, as a new row-major tensor. */
  Tensor projection();

  /**
   * Improves orthonormal factors within the bases, and returns their core, if there is a way that
   * is cheaper than a sweep of HOOI on X.
   */
  default Optional<Tensor> sweep(Map<Integer, Tensor> factors) {
    return Optional.empty();
  }

  @Override
  void close();
}
