package io.github.coreshape.svd;

import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Gram;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/**
 * Leading eigenvalues and vectors of A Aᵀ: the squared singular values and left vectors of A.
 *
 * @param norm ‖A‖, whose square the spectrum's shares are of
 */
public record Eigenpairs(Spectrum spectrum, Matrix vectors, double norm) implements AutoCloseable {
  /** LAPACK's results are taken to be exact for a matrix within this share of it for each row. */
  public static final double LAPACK_ROUNDING = 32 * Gram.ROUNDOFF;

  /**
   * Computes up to {@code count} vectors and as many values or more; for 0, all values. Frees the
   * matrix.
   */
  public static Eigenpairs of(Gram gram, int count) {
    try (gram) {
      int m = gram.matrix().rows();
      double trace = gram.trace();
      Lapack.Eigen eigen = Lapack.eigen(gram.matrix(), Math.min(count, m));
      Spectrum.Rounding rounding = new Spectrum.Rounding(gram.error() + LAPACK_ROUNDING * m, 0);
      return new Eigenpairs(
          new Spectrum(eigen.values(), trace, m, rounding),
          eigen.vectors(),
          Math.sqrt(trace) / gram.scale());
    }
  }

  /** Does the same by QR and SVD for the shorter side of an unfolding, without forming A Aᵀ. */
  public static Eigenpairs precise(Tensor x, int mode, int count) {
    Panels a = Panels.scaled(Tensors.array(x), mode);
    return ofTriangle(a, a.triangle(), count);
  }

  static Eigenpairs ofTriangle(Panels a, Matrix triangle, int count) {
    try (triangle) {
      int m = triangle.rows();
      Lapack.Eigen eigen = Lapack.eigenOfSquare(triangle, Math.min(count, m));
      double trace = Arrays.stream(eigen.values()).sum();
      double distance = m * (Gram.ROUNDOFF * (double) a.columns() + LAPACK_ROUNDING * m);
      return new Eigenpairs(
          new Spectrum(eigen.values(), trace, m, new Spectrum.Rounding(0, distance)),
          eigen.vectors(),
          Math.sqrt(trace) / a.scale());
    }
  }

  /** Returns what a Gram matrix and its eigenpairs cost, in the time of one operation of BLAS. */
  public static double cost(double rows, double columns) {
    return rows * rows * (columns + 16 * rows);
  }

  @Override
  public void close() {
    vectors.close();
  }
}
