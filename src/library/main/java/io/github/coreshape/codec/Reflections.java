package io.github.coreshape.codec;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Orthonormal columns as a product of Householder reflections H₀ H₁ …. Each column is given by a
 * direction in the coordinates that the columns before it leave free, so column j takes I − j
 * numbers. Whatever those are, the product is orthogonal and magnifies no rounding.
 *
 * <p>A block of reflections is held as I + Y Wᵀ, with their unit normals in W.
 */
final class Reflections implements AutoCloseable {
  /** This many reflections are applied in one matrix product, which reads the least in all. */
  private final int block;

  private final Matrix normals;
  private final Matrix images;
  private final Matrix columns;
  private final int[] free;
  private final double[] line;
  private int count;

  Reflections(int length, int rank) {
    block = 4 + (int) Math.sqrt(rank);
    normals = Matrix.zeros(length, rank);
    images = Matrix.zeros(length, rank);
    columns = Matrix.zeros(length, rank);
    free = IntStream.range(0, length).toArray();
    line = new double[length];
  }

  /**
   * Returns the next column of a column-major matrix in the free coordinates, at its own length.
   * This must be asked before each {@link #add}, and overwrites the matrix.
   */
  double[] express(Matrix wanted, double[] lengths) {
    int start = count / block * block;
    if (count == start && count > 0) {
      apply(normals, images, start - block, start, wanted.columns(count, wanted.columns() - count));
    }
    Matrix column = wanted.columns(count, 1);
    apply(normals, images, start, count, column);
    column.block().get(column.offset(), line, line.length);
    double[] direction = new double[free.length - count];
    Arrays.setAll(direction, k -> line[free[k]]);
    double norm = Math.sqrt(Columns.dot(direction, direction));
    // Next to nothing is left of a column that the rounded ones before it happen to span.
    return Columns.scaled(lengths[count] / Math.max(norm, 1e-8), direction);
  }

  /** Adds a column, and returns the place of its largest value, which is then no longer free. */
  int add(long[] direction) {
    int width = free.length - count;
    int pivot = 0;
    double square = 0;
    Arrays.fill(line, 0);
    for (int k = 0; k < width; k++) {
      double value = Trellis.steps(direction[k]);
      pivot = Math.abs(direction[k]) > Math.abs(direction[pivot]) ? k : pivot;
      square += value * value;
      line[free[k]] = value;
    }
    int row = free[pivot];
    double sign = direction[pivot] < 0 ? -1 : 1;
    double norm = Math.sqrt(square);
    double size = square == 0 ? 1 : Math.sqrt(2 * norm * (norm + Math.abs(line[row])));
    line[row] += square == 0 ? 1 : sign * norm;
    put(normals, 1 / size);
    put(images, -2);
    apply(images, normals, count / block * block, count, images.columns(count, 1));
    columns.block().set((long) count * line.length + row, -sign);
    System.arraycopy(free, pivot + 1, free, pivot, width - pivot - 1);
    count++;
    return pivot;
  }

  private void put(Matrix into, double scale) {
    Arrays.setAll(line, i -> scale * line[i]);
    into.block().put((long) count * line.length, line, line.length);
  }

  /** Multiplies out the columns, once all are added. They are freed with this. */
  Matrix multiplyOut() {
    for (int start = (count - 1) / block * block; start >= 0; start -= block) {
      int end = Math.min(count, start + block);
      apply(images, normals, start, end, columns.columns(start, count - start));
    }
    return columns;
  }

  /** A ← A + L Rᵀ A, over a range of the columns of L and R. */
  private static void apply(Matrix left, Matrix right, int from, int to, Matrix a) {
    if (from < to) {
      try (Matrix inner = Matrix.zeros(to - from, a.columns())) {
        Blas.multiply(right.columns(from, to - from).transposed(), a, 0, inner);
        Blas.multiply(left.columns(from, to - from), inner, 1, a);
      }
    }
  }

  @Override
  public void close() {
    normals.close();
    images.close();
    columns.close();
  }
}
