package io.github.coreshape.svd;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.tensor.Tensor;
import java.util.stream.IntStream;

/** Orthonormal columns as a fit holds them: row-major, with each one's largest entry positive. */
public final class Factors {
  private Factors() {}

  /** Copies orthonormal columns. */
  public static Tensor of(Matrix columns) {
    Tensor factor = Tensors.empty(columns.rows(), columns.columns());
    Blas.copy(columns, Tensors.matrix(factor));
    Slices.scale(factor, 1, Slices.signsOfLargest(factor, 1));
    return factor;
  }

  /** Returns orthonormal columns, of which the first k span those of a matrix, for each k. */
  public static Tensor orthonormal(Tensor matrix) {
    Matrix given = Tensors.matrix(matrix);
    try (Matrix columns = Matrix.zeros(given.rows(), given.columns())) {
      Blas.copy(given, columns);
      Lapack.orthonormalize(columns);
      return of(columns);
    }
  }

  /** Returns the first columns of an identity matrix. */
  public static Tensor identity(int rows, int columns) {
    NdArray identity = NdArray.zeros(ElementType.FLOAT64, false, rows, columns);
    IntStream.range(0, columns).forEach(i -> identity.matrix().set(i, i, 1));
    return Tensor.of(identity);
  }

  /** Returns a factor's columns, and after them others that keep them all orthonormal. */
  public static Tensor completed(Tensor factor, int count) {
    Matrix given = Tensors.matrix(factor);
    Tensor result = Tensors.empty(given.rows(), count);
    try (Matrix all = Matrix.zeros(given.rows(), count)) {
      Blas.copy(given, all.columns(0, given.columns()));
      Lapack.orthonormalize(all);
      Blas.copy(given, all.columns(0, given.columns())); // Their signs may have turned.
      Blas.copy(all, Tensors.matrix(result));
    }
    return result;
  }
}
