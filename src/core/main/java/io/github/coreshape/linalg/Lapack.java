package io.github.coreshape.linalg;

import static org.bytedeco.openblas.global.openblas.LAPACKE_dgeqrf;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dgesdd;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dorgqr;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dormqr;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dsyevd;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dsyevr;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dtpqrt;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dtrtrs;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.bytedeco.javacpp.IntPointer;
import org.jspecify.annotations.Nullable;

/**
 * The LAPACK calls. Every matrix is column-major, and inputs are overwritten. A code of 0 does not
 * prove success, so the results are checked too.
 */
public final class Lapack {
  /** How far from orthonormal LAPACK's vectors may be. Rounding stays far below this. */
  private static final double SKEW = 1e-9;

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
    // Bisection and inverse iteration beat divide and conquer for up to an eighth of the pairs.
    Eigen some = count > 0 && count <= n / 8 ? byBisection(g, count) : null;
    if (some != null) {
      return some;
    }
    try (Matrix values = Matrix.zeros(n, 1)) {
      // Divide and conquer works in 2n² further numbers for the vectors.
      requireWorkspace(count == 0 ? 0 : 2, n);
      byte job = (byte) (count == 0 ? 'N' : 'V');
      check(
          LAPACKE_dsyevd(
              LAPACK_COL_MAJOR, job, (byte) 'L', n, g.pointer(), g.stride(), values.pointer()));
      return checked(descending(values, g.columns(n - count, count)));
    }
  }

  /**
   * Returns null, and leaves g as it was, if dsyevr fails. Where eigenvalues tie it can report
   * success with fewer pairs than were asked for (Reference-LAPACK pull request 1204).
   */
  private static @Nullable Eigen byBisection(Matrix g, int count) {
    int n = g.rows();
    try (Matrix copy = Matrix.zeros(n, n);
        Matrix values = Matrix.zeros(n, 1);
        Matrix vectors = Matrix.zeros(n, count);
        Block integers = Block.zeros(n + 1L)) {
      Blas.copy(g, copy);
      IntPointer found = new IntPointer(integers.at(n));
      int info =
          LAPACKE_dsyevr(
              LAPACK_COL_MAJOR,
              (byte) 'V',
              (byte) 'I',
              (byte) 'L',
              n,
              copy.pointer(),
              n,
              0,
              0,
              n - count + 1,
              n,
              0,
              found,
              values.pointer(),
              vectors.pointer(),
              n,
              new IntPointer(integers.at(0)));
      boolean sound = info == 0 && found.get() == count && isOrthonormal(vectors);
      return sound ? checked(descending(values.rows(0, count), vectors)) : null;
    }
  }

  private static boolean isOrthonormal(Matrix vectors) {
    int count = vectors.columns();
    try (Matrix skew = Matrix.zeros(count, count)) {
      IntStream.range(0, count).forEach(i -> skew.set(i, i, -1));
      Blas.multiply(vectors.transposed(), vectors, 1, skew);
      return Math.sqrt(Blas.dot(skew, skew)) <= SKEW;
    }
  }

  private static Eigen checked(Eigen eigen) {
    checkFinite(Arrays.stream(eigen.values()));
    checkUnitColumns(eigen.vectors());
    return eigen;
  }

  private static void checkUnitColumns(Matrix vectors) {
    for (int i = 0; i < vectors.columns(); i++) {
      Matrix column = vectors.columns(i, 1);
      if (!(Math.abs(Blas.dot(column, column) - 1) <= SKEW)) {
        throw new IllegalStateException("LAPACK returned a vector that is not of length 1.");
      }
    }
  }

  /** The diagonal of a QR decomposition's triangle takes in any NaN or overflow on the way. */
  private static void checkDiagonal(Matrix r) {
    checkFinite(IntStream.range(0, Math.min(r.rows(), r.columns())).mapToDouble(i -> r.get(i, i)));
  }

  private static void checkFinite(DoubleStream values) {
    if (!values.allMatch(Double::isFinite)) {
      throw new IllegalStateException("LAPACK returned a value that is not a number.");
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

  /**
   * Returns the leading eigenpairs of RᵀR from the SVD of a square R, whose left vectors replace
   * it.
   */
  public static Eigen eigenOfSquare(Matrix r, int count) {
    int n = r.rows();
    requireWorkspace(6, n); // With the right vectors.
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
      return checked(new Eigen(squares, vectors));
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
      checkDiagonal(r);
    }
  }

  /** Replaces a matrix by its Householder reflectors, whose scalars go to tau. */
  static void qr(Matrix a, Matrix tau) {
    check(
        LAPACKE_dgeqrf(
            LAPACK_COL_MAJOR, a.rows(), a.columns(), a.pointer(), a.stride(), tau.pointer()));
    checkDiagonal(a);
  }

  /** Replaces B by R⁻¹ B, for the upper triangle R of a square matrix. */
  public static void solveUpper(Matrix r, Matrix b) {
    check(
        LAPACKE_dtrtrs(
            LAPACK_COL_MAJOR,
            (byte) 'U',
            (byte) 'N',
            (byte) 'N',
            r.rows(),
            b.columns(),
            r.pointer(),
            r.stride(),
            b.pointer(),
            b.stride()));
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
      checkUnitColumns(a);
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

  static void check(int info) {
    if (info != 0) {
      throw new IllegalStateException("LAPACK failed with code " + info + ".");
    }
  }

  /** LAPACK allocates a workspace of so many n × n matrices itself, and counts it in 32 bits. */
  private static void requireWorkspace(int squares, int n) {
    double numbers = (double) squares * n * (n + 4);
    String what = "An eigenproblem of side " + Text.count(n);
    if (numbers > Integer.MAX_VALUE) {
      throw new BadInputException(
          "%s is too large for LAPACK: ask for smaller ranks, or split the longest mode in two.",
          what);
    }
    Ledger.require(numbers * Double.BYTES, what);
  }
}
