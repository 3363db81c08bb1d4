package io.github.coreshape.svd;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Floats;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Lapack.Eigen;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.Scratch;
import io.github.coreshape.tensor.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A Gram matrix A Aᵀ formed in single precision, at twice the rate of double. Its eigenvalues are
 * off by about 1e-9 ‖A‖², so it serves where the tail that matters is large.
 *
 * @param gram the matrix, as doubles in a lower triangle
 * @param error a proven bound on the Frobenius norm of its error, over ‖A‖²
 */
record SingleGram(Matrix gram, double error) {
  /** Below this tail the proven error would eat more than a few percent of the lower bound. */
  static final double LEAST_TAIL = 5e-3;

  private static final int WIDTH = 768;
  private static final int SAMPLE_RUNS = 48;
  private static final int SAMPLE_RUN = 4;

  /**
   * Tells whether A is large enough to gain, its entries suit floats, and a sample of its columns
   * has a large tail past this rank.
   */
  static boolean pays(Panels a, double trace, int rank) {
    int columns = SAMPLE_RUNS * SAMPLE_RUN;
    double flops = (double) a.rows() * a.rows() * a.columns();
    boolean inRange =
        a.rows() <= 1 << 15 && a.columns() <= 1 << 24 && trace > 1e-12 && trace < 1e30;
    if (a.rows() < 128 || flops < 2e9 || !inRange) {
      return false;
    }
    try (Tensor sample = a.sample(SAMPLE_RUNS, SAMPLE_RUN);
        Matrix gram = Matrix.zeros(columns, columns)) {
      Blas.addGram(sample.matrix().transposed(), gram);
      try (Eigen eigen = Lapack.eigen(gram, 0)) {
        double tail = Arrays.stream(eigen.values()).skip(Math.min(rank, columns / 4)).sum();
        return tail > LEAST_TAIL * Arrays.stream(eigen.values()).sum();
      }
    }
  }

  /**
   * Forms the matrix. Each product is rounded twice on the way in, in a sum of at most {@code
   * WIDTH} terms, and at most 7 times for each call, as OpenBLAS adds its blocks of 120 terms or
   * more to the result. That gives the error bound.
   */
  static SingleGram of(Panels a) {
    int m = a.rows();
    AtomicLong terms = new AtomicLong();
    // Matrices of doubles serve as room for twice as many floats.
    try (Matrix total =
        a.reduce(
            m,
            (m + 1) / 2,
            m / 2.0,
            (column, panel, sum, scratch) -> {
              Matrix piece = scratch.matrix(Scratch.Use.RESULT, m, WIDTH / 2);
              for (int done = 0; done < panel.columns(); done += WIDTH) {
                Floats.addGram(
                    panel.columns(done, Math.min(WIDTH, panel.columns() - done)), piece, sum);
                terms.incrementAndGet();
              }
            },
            (sum, other) -> Floats.add(m * m, other, sum))) {
      Matrix gram = Matrix.zeros(m, m);
      Floats.widen(total, gram);
      double roundings = (WIDTH + 2 + 7 * terms.get()) * 0x1p-24;
      return new SingleGram(
          gram, roundings < 0.25 ? roundings / (1 - roundings) : Double.MAX_VALUE);
    }
  }
}
