package io.github.coreshape.linalg;

import static org.bytedeco.openblas.global.openblas.LAPACKE_slag2d_work;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_ssyrk;

import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.Pointer;

/** BLAS in single precision. A matrix of doubles serves as room for twice as many floats. */
public final class Floats {
  private Floats() {}

  /**
   * Adds A Aᵀ to the lower triangle of a column-major sum of doubles.
   *
   * @param layout a matrix of the size and layout of A
   * @param a the entries of A, as packed floats
   * @param room room for the product in both precisions
   */
  public static void addGram(Matrix layout, Matrix a, Matrix room, Matrix sum) {
    int n = layout.rows();
    Matrix widened = new Matrix(room.block(), 0, n, n, n, true);
    FloatPointer product = new FloatPointer(room.block().at((long) n * n));
    // The upper triangle is added too, and must hold no NaN.
    Pointer.memset(product, 0, (long) Float.BYTES * n * n);
    cblas_ssyrk(
        CblasColMajor,
        CblasLower,
        layout.byColumns() ? CblasNoTrans : CblasTrans,
        n,
        layout.columns(),
        1,
        new FloatPointer(a.pointer()),
        layout.byColumns() ? n : layout.columns(),
        1,
        product,
        n);
    Lapack.check(LAPACKE_slag2d_work(LAPACK_COL_MAJOR, n, n, product, n, widened.pointer(), n));
    Blas.add(1, widened, sum);
  }
}
