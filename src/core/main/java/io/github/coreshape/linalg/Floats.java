package io.github.coreshape.linalg;

import static org.bytedeco.openblas.global.openblas.LAPACKE_slag2d_work;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_saxpy;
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
   * @param width the most columns that one call of BLAS adds up
   * @param room room for 2 n² doubles
   */
  public static void addGram(Matrix layout, Matrix a, int width, Matrix room, Matrix sum) {
    int n = layout.rows();
    long square = (long) n * n;
    Matrix widened = new Matrix(room.block(), 0, n, n, n, true);
    FloatPointer term = new FloatPointer(widened.pointer());
    FloatPointer total = new FloatPointer(room.block().at(square));
    // The upper triangles are added too, and must hold no NaN.
    Pointer.memset(term, 0, Float.BYTES * square);
    Pointer.memset(total, 0, Float.BYTES * square);
    for (int done = 0; done < layout.columns(); done += width) {
      cblas_ssyrk(
          CblasColMajor,
          CblasLower,
          layout.byColumns() ? CblasNoTrans : CblasTrans,
          n,
          Math.min(width, layout.columns() - done),
          1,
          new FloatPointer(a.pointer()).position(layout.byColumns() ? (long) done * n : done),
          layout.byColumns() ? n : layout.columns(),
          0,
          done == 0 ? total : term,
          n);
      if (done > 0) {
        cblas_saxpy(n * n, 1, term, 1, total, 1);
      }
    }
    Lapack.check(LAPACKE_slag2d_work(LAPACK_COL_MAJOR, n, n, total, n, widened.pointer(), n));
    Blas.add(1, widened, sum);
  }
}
