package io.github.coreshape.linalg;

import static org.bytedeco.openblas.global.openblas.LAPACKE_dgeqrf;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dgesdd;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dorgqr;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dormqr;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dsyevd;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dsyevr;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dtpqrt;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;

import io.github.coreshape.base.Internal;
import org.bytedeco.javacpp.IntPointer;

/** The LAPACK calls. Every matrix is column-major, and inputs are overwritten. */
@Internal
public final class Lapack {
  private Lapack() {}

  /**
   * Eigenvalues of a Gram matrix from the largest down, at least as many as there are vectors.
   * Closing frees the vectors.
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never leaves the package.
  public record Eigen(double[] values, Matrix vectors) implements AutoCloseable {
    @Override
    public void close() {
      vectors.close();
    }
  }

  /** Returns the leading eigenpairs of the symmetric matrix in the lower triangle of g. */
  public static Eigen eigen(Matrix g, int count) {
    int n = g.rows();
    // Bisection and inverse iteration beat divide and conquer for up to a fifth of the pairs.
    if (count == 0 || count > n / 5) {
      try (Matrix values = Matrix.zeros(n, 1)) {
        byte job = (byte) (count == 0 ? 'N' : 'V');
        check(
            LAPACKE_dsyevd(
                LAPACK_COL_MAJOR, job, (byte) 'L', n, g.pointer(), g.stride(), values.pointer()));
        return descending(values, g.columns(n - count, count));
      }
    }
    try (Matrix values = Matrix.zeros(n, 1);
        Matrix vectors = Matrix.zeros(n, count);
        Block integers = Block.zeros(n + 1L)) {
      check(
          LAPACKE_dsyevr(
              LAPACK_COL_MAJOR,
              (byte) 'V',
              (byte) 'I',
              (byte) 'L',
              n,
              g.pointer(),
              g.stride(),
              0,
              0,
              n - count + 1,
              n,
              0,
              new IntPointer(integers.at(n)),
              values.pointer(),
              vectors.pointer(),
              n,
              new IntPointer(integers.at(0))));
      return descending(values.rows(0, count), vectors);
    }
  }

  private static Eigen descending(Matrix values, Matrix vectors) {
    double[] sorted = new double[values.rows()];
    for (int i = 0; i < sorted.length; i++) {
      sorted[i] = Math.max(0, values.get(sorted.length - 1 - i, 0));
    }
    int count = vectors.columns();
    Matrix reversed = Matrix.zeros(vectors.rows(), count);
    for (int i = 0; i < count; i++) {
      Blas.copy(vectors.columns(count - 1 - i, 1), reversed.columns(i, 1));
    }
    return new Eigen(sorted, reversed);
  }

  /** Returns the leading eigenpairs of RᵀR from the SVD of a square R, without forming RᵀR. */
  public static Eigen eigenOfSquare(Matrix r, int count) {
    int n = r.rows();
    try (Matrix values = Matrix.zeros(n, 1);
        Matrix right = Matrix.zeros(n, n)) {
      check(
          LAPACKE_dgesdd(
              LAPACK_COL_MAJOR,
              (byte) 'O',
              n,
              n,
              r.pointer(),
              r.stride(),
              values.pointer(),
              r.pointer(),
              n,
              right.pointer(),
              n));
      double[] squares = new double[n];
      for (int i = 0; i < n; i++) {
        squares[i] = values.get(i, 0) * values.get(i, 0);
      }
      Matrix vectors = Matrix.zeros(n, count);
      Blas.copy(right.rows(0, count).transposed(), vectors);
      return new Eigen(squares, vectors);
    }
  }

  /** Replaces an upper triangle R by the triangle of the QR decomposition of R above more rows. */
  public static void appendRows(Matrix r, Matrix rows) {
    int blockSize = Math.min(32, r.rows());
    try (Matrix reflectors = Matrix.zeros(blockSize, r.rows())) {
      check(
          LAPACKE_dtpqrt(
              LAPACK_COL_MAJOR,
              rows.rows(),
              r.rows(),
              0,
              blockSize,
              r.pointer(),
              r.stride(),
              rows.pointer(),
              rows.stride(),
              reflectors.pointer(),
              blockSize));
    }
  }

  /** Replaces a matrix by its Householder reflectors, whose scalars go to tau. */
  static void qr(Matrix a, Matrix tau) {
    check(
        LAPACKE_dgeqrf(
            LAPACK_COL_MAJOR, a.rows(), a.columns(), a.pointer(), a.stride(), tau.pointer()));
  }

  /** Replaces columns by orthonormal ones whose span holds them. */
  public static void orthonormalize(Matrix a) {
    try (Matrix tau = Matrix.zeros(a.columns(), 1)) {
      qr(a, tau);
      check(
          LAPACKE_dorgqr(
              LAPACK_COL_MAJOR,
              a.rows(),
              a.columns(),
              a.columns(),
              a.pointer(),
              a.stride(),
              tau.pointer()));
    }
  }

  /** C ← Q C, or Qᵀ C, for the Q that {@link #qr} left as reflectors. */
  static void reflect(Matrix reflectors, Matrix tau, boolean transposed, Matrix c) {
    check(
        LAPACKE_dormqr(
            LAPACK_COL_MAJOR,
            (byte) 'L',
            (byte) (transposed ? 'T' : 'N'),
            c.rows(),
            c.columns(),
            reflectors.columns(),
            reflectors.pointer(),
            reflectors.stride(),
            tau.pointer(),
            c.pointer(),
            c.stride()));
  }

  private static void check(int info) {
    if (info != 0) {
      throw new IllegalStateException("LAPACK failed with code " + info + ".");
    }
  }
}
