package io.github.coreshape.svd;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Lapack.Eigen;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.OrthonormalBasis;
import io.github.coreshape.storage.Panels;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Leading eigenpairs of G = A Aᵀ without forming G: the best approximations within the span of Q,
 * GQ, G²Q, … Each step is one pass over A. The values found are never above the true ones.
 */
final class BlockKrylov {
  /** Steps that spectra of real data take, for the cost model. */
  private static final int USUAL_STEPS = 5;

  /** Steps from a start that is nearly right, inside an iteration that comes back for more. */
  private static final int WARM_STEPS = 2;

  /**
   * A sparse tensor's values often lie too close to be told apart, and its Gram matrix is out of
   * reach. So it keeps the vectors of this many steps, and HOOI does the rest.
   */
  private static final int SPARSE_STEPS = 6;

  /** Iteration ends when a further step would move the tail by less than this share of it. */
  private static final double TOLERANCE = 1e-6;

  private BlockKrylov() {}

  /** Returns what the Gram matrix and its eigenpairs cost, in the time of one BLAS operation. */
  static double gramCost(Panels a) {
    return Eigenpairs.cost(a.rows(), a.denseColumns());
  }

  /** Returns the cost of iterating on a block of this width, in the same unit. */
  private static double cost(Panels a, int width, int steps) {
    double span = (double) width * steps;
    return 2 * span > a.rows()
        ? Double.POSITIVE_INFINITY
        : span * a.rows() * (5.0 * a.denseColumns() + 24 * span) + 60 * span * span * span;
  }

  /** Returns what {@link #fromRandom} usually costs. */
  static double usualCost(Panels a, int count) {
    return cost(a, width(count), USUAL_STEPS);
  }

  /** A few vectors more than are wanted speed up the last ones; BLAS likes multiples of 8. */
  private static int width(int count) {
    return (count + 4 + count / 8 + 7) / 8 * 8;
  }

  /**
   * Iterates from a seeded random block, until the first {@code count} of its pairs are right.
   * Returns null if that turns out to cost more than the Gram matrix.
   */
  static @Nullable Eigenpairs fromRandom(Panels a, int count) {
    int width = width(count);

    int steps = USUAL_STEPS;
    while (steps < (a.isSparse() ? SPARSE_STEPS : 40) && cost(a, width, steps + 1) < gramCost(a)) {
      steps++;
    }
    try (Matrix start = Matrix.gaussian(a.rows(), width, new SplittableRandom(a.rows()))) {

      return iterate(a, start, count, steps, a.isSparse());
    }
  }

  /** Tells whether {@link #improve} is cheaper than the Gram matrix. */
  static boolean paysToImprove(Panels a, int count) {
    return cost(a, count, WARM_STEPS) < gramCost(a);
  }

  /** Returns as many vectors as the start has, which capture no less of A than it does. */
  static Eigenpairs improve(Panels a, Matrix start) {
    return requireNonNull(iterate(a, start, start.columns(), WARM_STEPS, true));
  }

  /** Returns null if the pairs are not right after so many steps, unless any will do. */
  private static @Nullable Eigenpairs iterate(
      Panels a, Matrix start, int count, int steps, boolean anyWillDo) {
    double trace = a.trace();
    int width = start.columns();
    try (OrthonormalBasis basis = new OrthonormalBasis(a.rows(), width * steps);
        Matrix images = Matrix.zeros(a.rows(), width * steps)) {
      Matrix block = start;
      for (int step = 0; step < steps; step++) {
        try (Matrix image = a.gramTimes(basis.add(block))) {
          block = images.columns(step * width, width);
          Blas.copy(image, block);
        }
        if (anyWillDo && step < steps - 1) {
          continue;
        }
        Matrix q = basis.columns();
        Matrix gq = images.columns(0, q.columns());
        try (Matrix small = Matrix.zeros(q.columns(), q.columns())) {
          Blas.multiply(q.transposed(), gq, 0, small);
          try (Eigen ritz = Lapack.eigen(small, width)) {
            Eigen found =
                new Eigen(Arrays.copyOf(ritz.values(), width), Matrix.zeros(a.rows(), width));
            Blas.multiply(q, ritz.vectors(), 0, found.vectors());
            if (anyWillDo
                || leftToGain(found, gq, ritz.vectors().columns(0, count), trace) <= TOLERANCE) {
              return new Eigenpairs(
                  new Spectrum(found.values(), trace, a.rows(), Spectrum.Rounding.UNKNOWN),
                  found.vectors(),
                  Math.sqrt(trace) / a.scale());
            }
            found.close();
          }
        }
      }
      return null;
    }
  }

  /**
   * The residual test: ‖G u − θ u‖²/θ is about what a further step would add to a value θ. Returns
   * the sum of those, as a share of the tail.
   */
  private static double leftToGain(Eigen found, Matrix gq, Matrix weights, double trace) {
    int count = weights.columns();
    double gain = 0;
    try (Matrix residuals = Matrix.zeros(gq.rows(), count)) {
      Blas.multiply(gq, weights, 0, residuals);
      for (int i = 0; i < count; i++) {
        Matrix residual = residuals.columns(i, 1);
        Blas.add(-found.values()[i], found.vectors().columns(i, 1), residual);
        gain += Blas.dot(residual, residual) / Math.max(found.values()[i], 1e-14 * trace);
      }
    }
    double tail = trace - Arrays.stream(found.values(), 0, count).sum();
    return trace == 0 ? 0 : gain / Math.max(tail, 1e-9 * trace);
  }
}
