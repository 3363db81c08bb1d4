package io.github.coreshape.linalg;

import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.bytedeco.javacpp.DoublePointer;

/**
 * A view of doubles in a block, as BLAS takes them. Closing it frees the block.
 *
 * @param stride the distance from one row to the next, or from one column to the next if {@code
 *     byColumns}
 */
public record Matrix(Block block, long offset, int rows, int columns, int stride, boolean byColumns)
    implements AutoCloseable {
  /** Views packed rows. */
  public static Matrix of(Block block, long offset, int rows, int columns) {
    return new Matrix(block, offset, rows, columns, columns, false);
  }

  /** Allocates packed rows, with no values yet. */
  public static Matrix empty(int rows, int columns) {
    return of(Block.doubles((long) rows * columns), 0, rows, columns);
  }

  /** Allocates packed columns of zeros, the layout that LAPACK works in. */
  public static Matrix zeros(int rows, int columns) {
    return new Matrix(Block.zeros((long) rows * columns), 0, rows, columns, rows, true);
  }

  public Matrix transposed() {
    return new Matrix(block, offset, columns, rows, stride, !byColumns);
  }

  public Matrix rows(int first, int count) {
    return new Matrix(block, index(first, 0), count, columns, stride, byColumns);
  }

  public Matrix columns(int first, int count) {
    return new Matrix(block, index(0, first), rows, count, stride, byColumns);
  }

  public double get(int row, int column) {
    return block.get(index(row, column));
  }

  public void set(int row, int column, double value) {
    block.set(index(row, column), value);
  }

  /** Copies the rows to the heap. */
  public double[][] toArray() {
    double[][] all = new double[rows][columns];
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        all[row][column] = get(row, column);
      }
    }
    return all;
  }

  public DoublePointer pointer() {
    return block.at(offset);
  }

  /** Returns one row of a row-major matrix. */
  public ByteBuffer rowBytes(int row) {
    return block.bytes(index(row, 0) * Double.BYTES, columns * Double.BYTES);
  }

  private long index(int row, int column) {
    return offset + (byColumns ? (long) column * stride + row : (long) row * stride + column);
  }

  @Override
  public void close() {
    block.close();
  }

  /** Allocates a column-major matrix of seeded standard normal entries. */
  public static Matrix gaussian(int rows, int columns, SplittableRandom random) {
    Matrix matrix = zeros(rows, columns);
    LongStream.range(0, (long) rows * columns)
        .forEach(i -> matrix.block.set(i, random.nextGaussian()));
    return matrix;
  }
}
