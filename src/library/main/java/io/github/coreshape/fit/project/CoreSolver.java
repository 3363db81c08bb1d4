package io.github.coreshape.fit.project;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Map;

/**
 * Finds the core G = X ×ₙ Uₙ⁺ that fits a complete tensor best on given factors. The pseudo-inverse
 * U⁺ is Uᵀ but for factors that were rounded to fit a file.
 */
public final class CoreSolver {
  /** An eigenvalue of UᵀU below this belongs to a column that was rounded away. */
  private static final double LEAST_EIGENVALUE = 1e-12;

  private CoreSolver() {}

  /** Returns the best core for X on the factors of a decomposition. */
  public static Tensor core(Tucker tucker, Tensor x) {
    try (Temporaries temporaries = new Temporaries()) {
      Map<Integer, Tensor> inverses = Mixture.factors(tucker);
      inverses.replaceAll((mode, factor) -> temporaries.add(transposedInverse(factor)));
      return ModeProducts.project(x, inverses);
    }
  }

  /** Returns the decomposition with another core. */
  public static Tucker withCore(Tucker tucker, Tensor core) {
    return Tucker.of(core, Mixture.factors(tucker));
  }

  /** Returns U (UᵀU)⁺. */
  private static Tensor transposedInverse(Tensor factor) {
    int rank = (int) factor.dim(1);
    try (Matrix gram = Matrix.zeros(rank, rank);
        Matrix divided = Matrix.zeros(rank, rank)) {
      Blas.addGram(factor.array().matrix().transposed(), gram);
      try (Lapack.Eigen eigen = Lapack.eigen(gram, rank)) {
        for (int k = 0; k < rank && eigen.values()[k] > LEAST_EIGENVALUE; k++) {
          Blas.copy(eigen.vectors().columns(k, 1), 1 / eigen.values()[k], divided.columns(k, 1));
        }
        Blas.multiply(divided, eigen.vectors().transposed(), 0, gram);
      }
      Tensor inverse = Tensor.empty(factor.dims());
      Blas.multiply(factor.array().matrix(), gram, 0, inverse.array().matrix());
      return inverse;
    }
  }
}
