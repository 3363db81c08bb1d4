package io.github.coreshape.linalg;

import static org.bytedeco.openblas.global.openblas.LAPACKE_dlag2s_work;
import static org.bytedeco.openblas.global.openblas.LAPACKE_slag2d_work;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_saxpy;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_ssyrk;

import io.github.coreshape.base.Internal;
import org.bytedeco.javacpp.FloatPointer;

/** BLAS in single precision. A matrix of doubles serves as room for twice as many floats. */
@Internal
public final class Floats {
  private Floats() {}

  /** Rounds A into {@code room}, and adds A Aᵀ to the lower triangle of floats in {@code sum}. */
  public static void addGram(Matrix a, Matrix room, Matrix sum) {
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
        1,
        floats(sum),
        a.rows());
  }

  /** Y ← Y + X, for the first floats of each. */
  public static void add(int count, Matrix x, Matrix y) {
    cblas_saxpy(count, 1, floats(x), 1, floats(y), 1);
  }

  /** Fills a column-major matrix of doubles from as many floats. */
  public static void widen(Matrix from, Matrix to) {
    Lapack.check(
        LAPACKE_slag2d_work(
            LAPACK_COL_MAJOR,
            to.rows(),
            to.columns(),
            floats(from),
            to.rows(),
            to.pointer(),
            to.stride()));
  }

  private static FloatPointer floats(Matrix room) {
    return new FloatPointer(room.pointer());
  }
}
