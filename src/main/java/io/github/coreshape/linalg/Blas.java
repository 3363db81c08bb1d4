package io.github.coreshape.linalg;

import static org.bytedeco.openblas.global.openblas.LAPACKE_dlacpy_work;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;
import static org.bytedeco.openblas.global.openblas.cblas_daxpy;
import static org.bytedeco.openblas.global.openblas.cblas_dcopy;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_ddot;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dgemm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dsyrk;

import io.github.coreshape.base.Internal;

/** The BLAS calls, on matrices in either layout. */
@Internal
public final class Blas {
  /** OpenBLAS makes a product of up to this many multiplications without packing its operands. */
  private static final int SMALL_PRODUCT = 1_000_000;

  /** Up to here, such products beat dsyrk, although they do twice the work. */
  private static final int FEW_ROWS = 40;

  /** Operands whose rows lie this close are read well without packing. */
  private static final int SHORT_STRIDE = 256;

  private Blas() {}

  /** C ← A B + keep · C. */
  public static void multiply(Matrix a, Matrix b, double keep, Matrix c) {
    if (!c.byColumns()) {
      multiply(b.transposed(), a.transposed(), keep, c.transposed());
      return;
    }
    double work = (double) c.rows() * c.columns() * a.columns();
    boolean compact = Math.max(a.stride(), b.stride()) <= SHORT_STRIDE;
    if (compact && work > SMALL_PRODUCT && work <= 4 * SMALL_PRODUCT) {
      multiplyByHalves(a, b, keep, c);
      return;
    }
    cblas_dgemm(
        CblasColMajor,
        operation(a),
        operation(b),
        c.rows(),
        c.columns(),
        a.columns(),
        1,
        a.pointer(),
        a.stride(),
        b.pointer(),
        b.stride(),
        keep,
        c.pointer(),
        c.stride());
  }

  /** Halves the longest side, so that a thin product is spared its packing. */
  private static void multiplyByHalves(Matrix a, Matrix b, double keep, Matrix c) {
    int longest = Math.max(a.columns(), Math.max(c.rows(), c.columns()));
    int half = longest / 64 * 32;
    int rest = longest - half;
    if (longest == a.columns()) {
      multiply(a.columns(0, half), b.rows(0, half), keep, c);
      multiply(a.columns(half, rest), b.rows(half, rest), 1, c);
    } else if (longest == c.rows()) {
      multiply(a.rows(0, half), b, keep, c.rows(0, half));
      multiply(a.rows(half, rest), b, keep, c.rows(half, rest));
    } else {
      multiply(a, b.columns(0, half), keep, c.columns(0, half));
      multiply(a, b.columns(half, rest), keep, c.columns(half, rest));
    }
  }

  /** Adds A Aᵀ to the lower triangle of a column-major G. The upper one may change too. */
  public static void addGram(Matrix a, Matrix g) {
    if (a.rows() <= FEW_ROWS) {
      int step = SMALL_PRODUCT / (a.rows() * a.rows());
      for (int done = 0; done < a.columns(); done += step) {
        Matrix part = a.columns(done, Math.min(step, a.columns() - done));
        multiply(part, part.transposed(), 1, g);
      }
      return;
    }
    cblas_dsyrk(
        CblasColMajor,
        CblasLower,
        operation(a),
        a.rows(),
        a.columns(),
        1,
        a.pointer(),
        a.stride(),
        1,
        g.pointer(),
        g.stride());
  }

  /** Y ← Y + factor · X, for packed matrices of one layout. */
  public static void add(double factor, Matrix x, Matrix y) {
    long count = (long) x.rows() * x.columns();
    for (long done = 0; done < count; done += 1 << 30) {
      int step = (int) Math.min(1 << 30, count - done);
      cblas_daxpy(
          step, factor, x.block().at(x.offset() + done), 1, y.block().at(y.offset() + done), 1);
    }
  }

  /** Returns the inner product of two packed matrices of one layout. */
  public static double dot(Matrix x, Matrix y) {
    return cblas_ddot(Math.multiplyExact(x.rows(), x.columns()), x.pointer(), 1, y.pointer(), 1);
  }

  public static void copy(Matrix from, Matrix to) {
    if (!to.byColumns()) {
      copy(from.transposed(), to.transposed());
    } else if (from.byColumns()) {
      Lapack.check(
          LAPACKE_dlacpy_work(
              LAPACK_COL_MAJOR,
              (byte) 'A',
              to.rows(),
              to.columns(),
              from.pointer(),
              from.stride(),
              to.pointer(),
              to.stride()));
    } else {
      copy(from, 1, to);
    }
  }

  /** To ← factor · From, entry by entry. The two may be one matrix. */
  public static void copy(Matrix from, double factor, Matrix to) {
    for (int row = 0; row < to.rows(); row++) {
      for (int column = 0; column < to.columns(); column++) {
        to.set(row, column, factor * from.get(row, column));
      }
    }
  }

  /** Copies the lower triangle of a square matrix into the upper one. */
  static void mirror(Matrix g) {
    for (int i = 0; i + 1 < g.rows(); i++) {
      Matrix below = g.columns(i, 1).rows(i + 1, g.rows() - i - 1);
      Matrix beside = g.rows(i, 1).columns(i + 1, below.rows());
      int[] steps = g.byColumns() ? new int[] {1, g.stride()} : new int[] {g.stride(), 1};
      cblas_dcopy(below.rows(), below.pointer(), steps[0], beside.pointer(), steps[1]);
    }
  }

  private static int operation(Matrix m) {
    return m.byColumns() ? CblasNoTrans : CblasTrans;
  }
}
