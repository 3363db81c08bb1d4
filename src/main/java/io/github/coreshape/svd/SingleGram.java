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
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A Gram matrix A Aᵀ formed in single precision, at twice the rate of double. Its eigenvalues are
 * off by about 1e-9 ‖A‖², so it serves where the tail that matters is large.
 *
 * @param gram the matrix, as doubles in a lower triangle
 * @param error a proven bound on the Frobenius norm of its error, over ‖A‖²
 */
record SingleGram(Matrix gram, double error) {
  /** Below this tail, such errors would show in the fit. */
  static final double LEAST_TAIL = 5e-3;

  /** Its cost over that of double precision, with the rounding on the way in. */
  static final double COST = 0.6;

  /** The most of a lower bound that the proven error may take. */
  static final double MOST_MARGIN = 0.01;

  /** The columns of one call of BLAS, and of one sum in single precision. Short sums err less. */
  private static final int WIDTH = 256;

  private static final int STAGE = 64 * WIDTH;
  private static final int SAMPLE_RUNS = 48;
  private static final int SAMPLE_RUN = 4;

  /** Returns the least bound of which the margin at a rank usually takes no more than it may. */
  static double leastBound(int rank) {
    return roundings(STAGE / WIDTH) * Math.sqrt(rank) / MOST_MARGIN;
  }

  /** Tells whether A is large enough to gain, and its entries suit floats. */
  static boolean suits(Panels a, double trace) {
    double flops = (double) a.rows() * a.rows() * a.columns();
    return a.rows() >= 128 && flops >= 2e9 && a.rows() <= 1 << 15 && trace > 1e-12 && trace < 1e30;
  }

  /** Tells whether it suits A, and a sample of A's columns has at least some tail past a rank. */
  static boolean pays(Panels a, double trace, int rank, double leastTail) {
    int columns = SAMPLE_RUNS * SAMPLE_RUN;
    if (!suits(a, trace)) {
      return false;
    }
    try (Tensor sample = a.sample(SAMPLE_RUNS, SAMPLE_RUN, 0);
        Matrix gram = Matrix.zeros(columns, columns)) {
      Blas.addGram(sample.matrix().transposed(), gram);
      try (Eigen eigen = Lapack.eigen(gram, 0)) {
        double tail = Arrays.stream(eigen.values()).skip(Math.min(rank, columns / 4)).sum();
        return tail > leastTail * Arrays.stream(eigen.values()).sum();
      }
    }
  }

  /** Forms the matrix stage by stage, so that its error does not grow with the width of A. */
  static SingleGram of(Panels a) {
    int m = a.rows();
    Matrix gram = Matrix.zeros(m, m);
    Map<Matrix, Integer> calls = new ConcurrentHashMap<>();
    // Matrices of doubles serve as room for twice as many floats.
    a.inStages(
        m,
        (m + 1) / 2,
        m / 2.0,
        STAGE,
        (column, panel, sum, scratch) -> {
          Matrix piece = scratch.matrix(Scratch.Use.RESULT, m, WIDTH / 2);
          for (int done = 0; done < panel.columns(); done += WIDTH) {
            Floats.addGram(
                panel.columns(done, Math.min(WIDTH, panel.columns() - done)), piece, sum);
            calls.merge(sum, 1, Integer::sum);
          }
        },
        (first, other) -> Floats.addTriangle(other, gram),
        sum -> {
          try (sum) {
            Floats.addTriangle(sum, gram);
          }
        });
    return new SingleGram(gram, roundings(Collections.max(calls.values())));
  }

  /**
   * Each product is rounded twice on the way in, in a sum of at most {@code WIDTH} terms, and at
   * most 3 times for each call, as OpenBLAS adds its blocks of 120 terms or more to the result. One
   * more rounding covers underflow, which is far smaller at the traces that {@link #suits} lets in.
   */
  private static double roundings(int calls) {
    double sum = (WIDTH + 3 + 3.0 * calls) * 0x1p-24;
    return sum / (1 - sum);
  }
}
