package io.github.coreshape.linalg;

/**
 * Orthonormal columns that grow a block at a time. Householder reflections keep them orthonormal
 * whatever is added: a dependent or zero column brings in some new direction instead.
 */
public final class OrthonormalBasis implements AutoCloseable {
  private final Matrix reflectors;
  private final Matrix tau;
  private final Matrix columns;
  private int size;

  public OrthonormalBasis(int length, int capacity) {
    reflectors = Matrix.zeros(length, capacity);
    tau = Matrix.zeros(capacity, 1);
    columns = Matrix.zeros(length, capacity);
  }

  /** Extends the span by a block, and returns the new columns. */
  public Matrix add(Matrix block) {
    int width = block.columns();
    Matrix fresh = reflectors.columns(size, width);
    Blas.copy(block, fresh);
    Lapack.reflect(reflectors.columns(0, size), tau, true, fresh);
    Lapack.qr(fresh.rows(size, fresh.rows() - size), tau.rows(size, width));
    Matrix added = columns.columns(size, width);
    for (int i = 0; i < width; i++) {
      added.set(size + i, i, 1);
    }
    size += width;
    Lapack.reflect(reflectors.columns(0, size), tau, false, added);
    return added;
  }

  public Matrix columns() {
    return columns.columns(0, size);
  }

  @Override
  public void close() {
    reflectors.close();
    tau.close();
    columns.close();
  }
}
