package io.github.coreshape.fit.missing;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import java.util.function.DoubleUnaryOperator;

/** Linear algebra on vectors and on row-major matrices that lie in Java arrays. */
final class HeapArrays {
  private HeapArrays() {}

  static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  /** y ← y + factor · x. */
  static void add(double factor, double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      y[i] += factor * x[i];
    }
  }

  static double[] map(double[] x, DoubleUnaryOperator function) {
    double[] result = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      result[i] = function.applyAsDouble(x[i]);
    }
    return result;
  }

  /** Copies a matrix to where BLAS can read it. */
  static Matrix matrix(double[] values, int rows) {
    Matrix matrix = Matrix.empty(rows, values.length / rows);
    matrix.block().put(0, values, values.length);
    return matrix;
  }

  /** Returns A B. */
  static double[] product(Matrix a, Matrix b) {
    double[] values = new double[a.rows() * b.columns()];
    try (Matrix c = Matrix.empty(a.rows(), b.columns())) {
      Blas.multiply(a, b, 0, c);
      c.block().get(0, values, values.length);
    }
    return values;
  }

  /** Returns the matrix whose column j is that of V times a function of the eigenvalue j. */
  static Matrix scaled(Lapack.Eigen eigen, DoubleUnaryOperator function) {
    int n = eigen.values().length;
    double[] factors = map(eigen.values(), function);
    double[] columns = new double[n * n];
    eigen.vectors().block().get(0, columns, columns.length);
    for (int i = 0; i < columns.length; i++) {
      columns[i] *= factors[i / n];
    }
    return matrix(columns, n).transposed();
  }

  /** Swaps the last two axes of an array of any × rows × columns. */
  static double[] swap(double[] values, int rows, int columns) {
    if (rows == 1 || columns == 1) {
      return values;
    }
    double[] swapped = new double[values.length];
    for (int start = 0; start < values.length; start += rows * columns) {
      for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++) {
          swapped[start + column * rows + row] = values[start + row * columns + column];
        }
      }
    }
    return swapped;
  }
}
