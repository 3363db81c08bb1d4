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

/** The BLAS calls, on matrices in either layout. */
public final class Blas {
  /** OpenBLAS makes a product of up to this many multiplications without packing its operands. */
  private static final int SMALL_PRODUCT = 1_000_000;

  /**
   * A thin operand has up to this many rows, and stays in the cache with up to this many entries.
   */
  public static final int THIN = 96;

  private static final int CACHED_OPERAND = 1 << 15;

  /** Operands whose rows lie this close are read well without packing. */
  private static final int SHORT_STRIDE = 256;

  /**
   * Only OpenBLAS's AVX-512 kernels have that shortcut; on the others, cutting a product up loses.
   */
  private static final boolean SPARES_PACKING =
      BlasThreads.runsOn("SKYLAKEX", "COOPERLAKE", "SAPPHIRERAPIDS");

  private Blas() {}

  /** C ← A B + keep · C. */
  public static void multiply(Matrix a, Matrix b, double keep, Matrix c) {
    if (!c.byColumns()) {
      multiply(b.transposed(), a.transposed(), keep, c.transposed());
      return;
    }
    if (SPARES_PACKING && isWorthCutting(a, b)) {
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

  /** Tells whether OpenBLAS makes small products at nearly its full rate. */
  public static boolean suitsSmallProducts() {
    return SPARES_PACKING;
  }

  /**
   * A large operand is read well as it lies if it is summed along its runs, against a thin one that
   * stays in the cache. Otherwise only a product that is nearly small gains.
   */
  private static boolean isWorthCutting(Matrix a, Matrix b) {
    double work = (double) a.rows() * a.columns() * b.columns();
    boolean compact = Math.max(a.stride(), b.stride()) <= SHORT_STRIDE;
    boolean thin = isThin(a) && (b.byColumns() || compact);
    return work > SMALL_PRODUCT && (thin || (compact && work <= 4 * SMALL_PRODUCT));
  }

  private static boolean isThin(Matrix a) {
    return a.byColumns() && a.stride() <= THIN;
  }

  /** Halves one side, so that a thin product is spared its packing. */
  private static void multiplyByHalves(Matrix a, Matrix b, double keep, Matrix c) {
    // A thin operand is cut until it stays in the cache, and then meets the other piece by piece.
    boolean cached = (long) a.rows() * a.columns() <= CACHED_OPERAND;
    int side =
        isThin(a)
            ? cached ? c.columns() : a.columns()
            : Math.max(a.columns(), Math.max(c.rows(), c.columns()));
    // The kernels make 6 columns at a time, and 32 rows. Any side that is cut has over 30.
    int half = side >= 192 ? side / 192 * 96 : side / 12 * 6;
    int rest = side - half;
    if (side == c.columns()) {
      multiply(a, b.columns(0, half), keep, c.columns(0, half));
      multiply(a, b.columns(half, rest), keep, c.columns(half, rest));
    } else if (side == a.columns()) {
      multiply(a.columns(0, half), b.rows(0, half), keep, c);
      multiply(a.columns(half, rest), b.rows(half, rest), 1, c);
    } else {
      multiply(a.rows(0, half), b, keep, c.rows(0, half));
      multiply(a.rows(half, rest), b, keep, c.rows(half, rest));
    }
  }

  /** Adds A Aᵀ to the lower triangle of a column-major G. */
  public static void addGram(Matrix a, Matrix g) {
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
      // Each call takes a row or a column, whichever is longer.
      Matrix a = to.rows() >= to.columns() ? from : from.transposed();
      Matrix b = to.rows() >= to.columns() ? to : to.transposed();
      for (int i = 0; i < b.columns(); i++) {
        cblas_dcopy(
            b.rows(), a.columns(i, 1).pointer(), step(a), b.columns(i, 1).pointer(), step(b));
      }
    }
  }

  private static int step(Matrix m) {
    return m.byColumns() ? 1 : m.stride();
  }

  /** To ← factor · From, entry by entry. The two may be one matrix. */
  public static void copy(Matrix from, double factor, Matrix to) {
    for (int row = 0; row < to.rows(); row++) {
      for (int column = 0; column < to.columns(); column++) {
        to.set(row, column, factor * from.get(row, column));
      }
    }
  }

  private static int operation(Matrix m) {
    return m.byColumns() ? CblasNoTrans : CblasTrans;
  }
}
