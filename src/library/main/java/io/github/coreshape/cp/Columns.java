package io.github.coreshape.cp;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Small matrices on the Java heap, with an array for each column. Alternating methods make
 * thousands of short steps on them, and a loop over two whole arrays is vectorised.
 */
public final class Columns {
  private Columns() {}

  /** Copies the columns of a matrix. */
  public static double[][] of(Tensor matrix) {
    return slices(matrix, 1);
  }

  /** Returns so many columns, each made from its number. */
  public static double[][] of(int count, IntFunction<double[]> column) {
    double[][] columns = new double[count][];
    Arrays.setAll(columns, column);
    return columns;
  }

  /** Copies each slice across a mode into a column. */
  public static double[][] slices(Tensor x, int mode) {
    try (Tensor unfolded = x.unfold(mode)) {
      double[] all = unfolded.toArray();
      int length = (int) unfolded.dim(1);
      return of(all.length / length, k -> Arrays.copyOfRange(all, k * length, (k + 1) * length));
    }
  }

  /** Puts arrays end to end. */
  public static double[] joined(double[][] arrays) {
    DoubleBuffer all = DoubleBuffer.allocate(Arrays.stream(arrays).mapToInt(u -> u.length).sum());
    Arrays.stream(arrays).forEach(all::put);
    return all.array();
  }

  /** Copies columns into a new row-major matrix. */
  public static Tensor toTensor(double[][] columns) {
    Tensor tensor = Tensors.empty(columns[0].length, columns.length);
    try (Matrix matrix = toMatrix(columns)) {
      Blas.copy(matrix, Tensors.matrix(tensor));
    }
    return tensor;
  }

  /** Copies columns to where BLAS can read them. */
  public static Matrix toMatrix(double[][] columns) {
    Matrix rows = Matrix.empty(columns.length, columns[0].length);
    for (int k = 0; k < columns.length; k++) {
      rows.block().put((long) k * rows.columns(), columns[k], rows.columns());
    }
    return rows.transposed();
  }

  /** Returns the columns of a column-major matrix, and frees it. */
  public static double[][] taken(Matrix matrix) {
    try (matrix) {
      double[][] columns = new double[matrix.columns()][matrix.rows()];
      for (int k = 0; k < columns.length; k++) {
        matrix.block().get(matrix.columns(k, 1).offset(), columns[k], matrix.rows());
      }
      return columns;
    }
  }

  /** Returns A U. */
  public static double[][] product(Matrix a, double[][] u) {
    Matrix product = Matrix.zeros(a.rows(), u.length);
    try (Matrix right = toMatrix(u)) {
      Blas.multiply(a, right, 0, product);
    }
    return taken(product);
  }

  /** Returns UᵀU. */
  public static double[][] gram(double[][] u) {
    try (Matrix matrix = toMatrix(u)) {
      Matrix gram = Matrix.zeros(u.length, u.length);
      Blas.multiply(matrix.transposed(), matrix, 0, gram);
      return taken(gram);
    }
  }

  /** Returns the Kronecker product of column k of some matrices, with the last running fastest. */
  public static double[] kronecker(List<double[][]> matrices, int k) {
    double[] product = {1};
    for (double[][] matrix : matrices) {
      double[] column = matrix[k];
      double[] longer = new double[Math.multiplyExact(product.length, column.length)];
      for (int i = 0; i < product.length; i++) {
        System.arraycopy(scaled(product[i], column), 0, longer, i * column.length, column.length);
      }
      product = longer;
    }
    return product;
  }

  /** Returns the Khatri–Rao product, whose column k is that Kronecker product. */
  public static Matrix khatriRao(List<double[][]> matrices, int rank) {
    return toMatrix(of(rank, k -> kronecker(matrices, k)));
  }

  /** Returns the count of leading modes that makes a tensor the squarest matrix. */
  public static int squarestCut(long[] dims) {
    long size = Dims.size(dims);
    long rows = dims[0];
    int cut = 1;
    while (cut < dims.length - 1 && rows * dims[cut] < size / rows) {
      rows *= dims[cut++];
    }
    return cut;
  }

  public static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  /** y ← y + factor · x. Most entries of a non-negative fit stay at 0, and then cost nothing. */
  public static void add(double factor, double[] x, double[] y) {
    if (factor != 0) {
      for (int i = 0; i < y.length; i++) {
        y[i] += factor * x[i];
      }
    }
  }

  /** Returns y + factor · x. */
  public static double[] plus(double[] y, double factor, double[] x) {
    double[] sum = y.clone();
    add(factor, x, sum);
    return sum;
  }

  /** Returns factor · x. */
  public static double[] scaled(double factor, double[] x) {
    double[] y = new double[x.length];
    for (int i = 0; i < y.length; i++) {
      y[i] = factor * x[i];
    }
    return y;
  }

  /** Multiplies entry by entry. */
  public static double[] times(double[] x, double[] y) {
    double[] product = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      product[i] = x[i] * y[i];
    }
    return product;
  }

  /** Returns QᵀU, the coordinates of U in an orthonormal basis, or U if there is no basis. */
  public static double[][] into(@Nullable Tensor basis, double[][] u) {
    return basis == null ? u : product(Tensors.matrix(basis).transposed(), u);
  }

  /** Returns factor · Q U, for such coordinates U. */
  public static double[][] outOf(@Nullable Tensor basis, double factor, double[][] u) {
    double[][] scaled = of(u.length, k -> scaled(factor, u[k]));
    return basis == null ? scaled : product(Tensors.matrix(basis), scaled);
  }

  /**
   * Returns the place of the largest size. Of those that differ only by rounding, the first counts.
   */
  public static int largest(int from, int to, IntToDoubleFunction size) {
    return IntStream.range(from, to)
        .reduce(from, (a, b) -> size.applyAsDouble(b) > size.applyAsDouble(a) * (1 + 1e-9) ? b : a);
  }

  /** Returns the places of some sizes, from the largest down. */
  public static List<Integer> descending(double[] sizes) {
    return IntStream.range(0, sizes.length)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -sizes[k]))
        .toList();
  }

  /** Returns a weighted sum of columns. */
  public static double[] mixture(double[][] columns, IntToDoubleFunction weight) {
    double[] sum = new double[columns[0].length];
    for (int k = 0; k < columns.length; k++) {
      add(weight.applyAsDouble(k), columns[k], sum);
    }
    return sum;
  }

  /** Returns a weighted sum of the squares in each row. */
  public static double[] rowSquares(double[][] columns, IntToDoubleFunction weight) {
    return mixture(of(columns.length, k -> times(columns[k], columns[k])), weight);
  }

  /** Returns a vector's length, though its square may overflow. */
  public static double length(double[] x) {
    double plain = Math.sqrt(dot(x, x));
    return plain < 1e-150 || plain > 1e150 ? Arrays.stream(x).reduce(0, Math::hypot) : plain;
  }

  /**
   * A step of Gauss and Jordan on the equations [A B]: solves equation k for unknown k, or undoes
   * that. After a step for each k they have become [A⁻¹ A⁻¹B].
   */
  public static void exchange(double[][] equations, int k) {
    double pivot = equations[k][k];
    equations[k][k] = 1;
    equations[k] = scaled(1 / pivot, equations[k]);
    for (double[] other : equations) {
      if (other != equations[k]) {
        double weight = other[k];
        other[k] = 0;
        add(-weight, equations[k], other);
      }
    }
  }
}
