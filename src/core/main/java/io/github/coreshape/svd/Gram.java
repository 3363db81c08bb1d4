package io.github.coreshape.svd;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Floats;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Lapack.Eigen;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.Scratch;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Gram matrix A Aᵀ of an unfolding's wide form, as doubles in a lower triangle.
 *
 * <p>A sum of d products is off by at most d roundoffs of the sum of their sizes, in whatever order
 * BLAS adds them (Higham, 2002, Section 3.1). So the error below assumes nothing about its
 * blocking.
 *
 * @param error a bound on the Frobenius norm of the rounding errors, over ‖A‖²
 */
record Gram(Matrix matrix, double error) implements AutoCloseable {
  static final double ROUNDOFF = 0x1p-53;

  /** The columns of one call in single precision. Fewer would err less, but run slower. */
  private static final int SINGLE_WIDTH = 768;

  /**
   * Its error: each entry is rounded on the way in, and two more roundoffs cover underflow and the
   * sum of the calls, which is made in double.
   */
  static final double SINGLE_ERROR = (SINGLE_WIDTH + 4) * 0x1p-24;

  /** Below this tail, the true errors of single precision, about 1e-9, would show in a fit. */
  static final double LEAST_SINGLE_TAIL = 5e-3;

  /** The time of single precision over that of double, with the rounding on the way in. */
  static final double SINGLE_COST = 0.6;

  /** A sample of this many runs, of so many columns each, shows roughly how large a tail is. */
  private static final int SAMPLE_RUNS = 48;

  private static final int SAMPLE_RUN = 4;

  static Gram of(Panels a) {
    return new Gram(a.gram(), ROUNDOFF * a.gramRoundings());
  }

  /** Forms it in single precision, at nearly twice the rate. */
  static Gram inSingle(Panels a) {
    int m = a.rows();
    // Matrices of doubles serve as room for twice as many floats.
    Matrix sum =
        a.sumInStages(
            m,
            m,
            m / 2.0,
            (column, panel, total, scratch) -> {
              Matrix piece = scratch.matrix(Scratch.Use.RESULT, m, SINGLE_WIDTH / 2);
              Matrix term = scratch.matrix(Scratch.Use.STAGE, m, (m + 1) / 2);
              for (int done = 0; done < panel.columns(); done += SINGLE_WIDTH) {
                int width = Math.min(SINGLE_WIDTH, panel.columns() - done);
                Floats.gram(panel.columns(done, width), piece, term);
                Floats.addTriangle(term, total);
              }
            });
    return new Gram(sum, SINGLE_ERROR);
  }

  /** Tells whether A is large enough to gain from single precision, and its entries suit floats. */
  static boolean suitsSingle(WideForm form) {
    Panels a = form.panels();
    double flops = (double) a.rows() * a.rows() * a.columns();
    return !a.isSparse()
        && a.rows() >= 128
        && a.rows() <= 1 << 15
        && flops >= 2e9
        && form.trace() > 1e-12
        && form.trace() < 1e30;
  }

  /** Tells whether a sample of A's columns has at least some tail past a rank. */
  static boolean showsTail(Panels a, int rank, double leastTail) {
    int columns = SAMPLE_RUNS * SAMPLE_RUN;
    try (Tensor sample = Tensor.of(a.sample(SAMPLE_RUNS, SAMPLE_RUN, 0));
        Matrix gram = Matrix.zeros(columns, columns)) {
      Blas.addGram(sample.array().matrix().transposed(), gram);
      try (Eigen eigen = Lapack.eigen(gram, 0)) {
        double tail = Arrays.stream(eigen.values()).skip(Math.min(rank, columns / 4)).sum();
        return tail > leastTail * Arrays.stream(eigen.values()).sum();
      }
    }
  }

  /** Adds the Gram matrix of further columns to this one, and frees it. */
  Gram plus(Gram other) {
    try (other) {
      Blas.add(1, other.matrix, matrix);
      return new Gram(matrix, Math.max(error, other.error) + ROUNDOFF);
    }
  }

  double trace() {
    return IntStream.range(0, matrix.rows()).mapToDouble(i -> matrix.get(i, i)).sum();
  }

  @Override
  public void close() {
    matrix.close();
  }
}
