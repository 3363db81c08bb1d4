package io.github.coreshape.multilinear;

import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Tensor;
import java.util.HashMap;
import java.util.Map;

/**
 * Products of a tensor with a matrix in each of several modes. The result is always a new tensor.
 */
public final class ModeProducts {
  private ModeProducts() {}

  /** Returns X ×ₙ Uₙᵀ over the given modes, for factors Uₙ of Iₙ × Rₙ. */
  public static Tensor project(Tensor x, Map<Integer, Tensor> factors) {
    return Tensor.of(Tensors.array(x).times(transposes(factors)));
  }

  /** Returns G ×ₙ Uₙ over the given modes, for factors Uₙ of Iₙ × Rₙ. */
  public static Tensor expand(Tensor core, Map<Integer, Tensor> factors) {
    Map<Integer, Matrix> matrices = transposes(factors);
    matrices.replaceAll((mode, matrix) -> matrix.transposed());
    return Tensor.of(Tensors.array(core).times(matrices));
  }

  static Map<Integer, Matrix> transposes(Map<Integer, Tensor> factors) {
    Map<Integer, Matrix> matrices = new HashMap<>();
    factors.forEach((mode, factor) -> matrices.put(mode, Tensors.matrix(factor).transposed()));
    return matrices;
  }
}
