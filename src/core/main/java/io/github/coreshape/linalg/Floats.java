package io.github.coreshape.linalg;

import static org.bytedeco.openblas.global.openblas.LAPACKE_dlag2s_work;
import static org.bytedeco.openblas.global.openblas.LAPACKE_slag2d_work;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_ssyrk;

import org.bytedeco.javacpp.FloatPointer;

/** BLAS in single precision. A matrix of doubles serves as room for twice as many floats. */
public final class Floats {
  private Floats() {}

  /** Rounds A into {@code room}, and writes A Aᵀ as a lower triangle of floats. */
  public static void gram(Matrix a, Matrix room, Matrix into) {
    Matrix stored = a.byColumns() ? a : a.transposed();
    Lapack.check(
        LAPACKE_dlag2s_work(
            LAPACK_COL_MAJOR,
            stored.rows(),
            stored.columns(),
            stored.pointer(),
            stored.stride(),
            floats(room),
            stored.rows()));
    cblas_ssyrk(
        CblasColMajor,
        CblasLower,
        a.byColumns() ? CblasNoTrans : CblasTrans,
        a.rows(),
        a.columns(),
        1,
        floats(room),
        stored.rows(),
        0,
        floats(into),
        a.rows());
  }

  /** Adds the lower triangle of a square of floats to that of a column-major matrix of doubles. */
  public static void addTriangle(Matrix from, Matrix to) {
    int n = to.rows();
    try (Matrix column = Matrix.zeros(n, 1)) {
      for (int i = 0; i < n; i++) {
        FloatPointer below = floats(from).position((long) i * n + i);
        Lapack.check(
            LAPACKE_slag2d_work(LAPACK_COL_MAJOR, n - i, 1, below, n, column.pointer(), n));
        Blas.add(1, column.rows(0, n - i), to.columns(i, 1).rows(i, n - i));
      }
    }
  }

  private static FloatPointer floats(Matrix room) {
    return new FloatPointer(room.pointer());
  }
}
