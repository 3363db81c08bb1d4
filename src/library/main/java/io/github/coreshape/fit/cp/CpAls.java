package io.github.coreshape.fit.cp;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.nonnegative.Hals;
import io.github.coreshape.fit.nonnegative.Momentum;
import io.github.coreshape.reduce.Mttkrp;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Alternating least squares for CP (Harshman, 1970; Carroll and Chang, 1970), with {@link
 * Momentum}. With the other factors fixed, the best Uₙ solves Uₙ A = B, where A is the entrywise
 * product of their Gram matrices and B is an {@link Mttkrp}. For Uₙ ≥ 0, {@link Hals} takes the
 * place of that solve.
 *
 * <p>The weights are held in units of the target's norm, so that no square overflows.
 *
 * @param target the tensor to fit, or its core in the orthonormal bases
 * @param gaps the owner of the target if that holds guesses, which each sweep then renews
 */
record CpAls(
    Tensor target, Map<Integer, Tensor> bases, boolean nonNegative, @Nullable FilledTensor gaps) {
  /** A pull towards the last factor. It makes a singular A solvable, and moves no fixed point. */
  private static final double DAMPING = 1e-10;

  /** A decomposition, and its RRE on the tensor that it was fitted to. */
  record Run(Cp cp, double rre) {}

  /** Sweeps from a start until the RREs so far say to stop. Its weights may all be 0. */
  Run descend(Cp start, Predicate<List<Double>> isDone) {
    double[][][] matrices = new double[target.order() + 1][][];
    IntStream.range(0, target.order()).forEach(n -> matrices[n] = start.columns(n));
    matrices[target.order()] =
        new double[][] {Arrays.stream(start.weights()).map(w -> w / unit()).toArray()};
    Momentum.Point end = Momentum.descend(matrices, this::sweep, isDone);
    Cp cp = cp(end.matrices()).arranged();
    if (gaps == null) {
      return new Run(cp, end.rre());
    }
    gaps.guess(cp); // Then the gaps add nothing to the error.
    return new Run(cp, energy() * cp.rre(gaps.tensor()));
  }

  /** Returns the norm of the observed entries, unless that is 0. */
  private double unit() {
    double norm = gaps == null ? target.norm() : gaps.norm;
    return norm == 0 ? 1 : norm;
  }

  /** Returns the target's squared norm in units, which is 1 but for any guesses. */
  private double energy() {
    return Math.pow((gaps == null ? target : gaps.tensor()).norm() / unit(), 2);
  }

  /** The last matrix holds the weights. */
  private Cp cp(double[][][] matrices) {
    double[] weights = Columns.scaled(unit(), matrices[target.order()][0]);
    return new Cp(weights, Arrays.copyOf(matrices, target.order()), nonNegative);
  }

  private Momentum.Point sweep(double[][][] start) {
    int order = target.order();
    double[][][] factors = start.clone();
    double[] weights = start[order][0].clone();
    factors[order] = new double[][] {weights};
    if (gaps != null && Columns.dot(weights, weights) > 0) {
      gaps.guess(cp(start));
    }
    double[][][] grams = new double[order][][];
    double[][][] seen = new double[order][][];
    Arrays.setAll(grams, n -> Columns.gram(factors[n]));
    Arrays.setAll(seen, n -> Columns.into(bases.get(n), factors[n]));
    double[] overlaps = new double[weights.length];
    Mttkrp.sweep(
        target,
        seen,
        (product, n) -> {
          double[][] b = Columns.outOf(bases.get(n), 1 / unit(), product);
          factors[n] = improved(factors[n], weights, hadamard(grams, n), b);
          grams[n] = Columns.gram(factors[n]);
          seen[n] = Columns.into(bases.get(n), factors[n]);
          Arrays.setAll(overlaps, k -> Columns.dot(b[k], factors[n][k]));
        });
    // ‖X − X̂‖² = ‖X‖² − 2 ⟨X, X̂⟩ + ‖X̂‖², until that has too few digits left.
    double[][] cosines = hadamard(grams, -1);
    double energy = energy();
    double rre = energy;
    for (int k = 0; k < weights.length; k++) {
      rre += weights[k] * (Columns.dot(cosines[k], weights) - 2 * overlaps[k]);
    }
    if (rre < Spectrum.RESIDUAL_BELOW && bases.isEmpty()) {
      rre = energy * cp(factors).rre(gaps == null ? target : gaps.tensor());
    }
    return new Momentum.Point(factors, rre);
  }

  /** Multiplies the Gram matrices of all modes but one, entry by entry. */
  private static double[][] hadamard(double[][][] grams, int without) {
    int rank = grams[0].length;
    double[][] product = new double[rank][rank];
    for (int k = 0; k < rank; k++) {
      Arrays.fill(product[k], 1);
      for (int n = 0; n < grams.length; n++) {
        for (int j = 0; n != without && j < rank; j++) {
          product[k][j] *= grams[n][k][j];
        }
      }
    }
    return product;
  }

  /**
   * Returns a better factor with columns of length 1, and puts their sizes in the weights. A column
   * that vanishes keeps its direction, so that its component can come back.
   */
  private double[][] improved(double[][] factor, double[] weights, double[][] a, double[][] b) {
    double[][] sized = Columns.of(weights.length, k -> Columns.scaled(weights[k], factor[k]));
    double[][] u = nonNegative ? Hals.improve(sized, a, b) : solved(sized, a, b);
    for (int k = 0; k < u.length; k++) {
      weights[k] = Math.sqrt(Columns.dot(u[k], u[k]));
      u[k] =
          weights[k] > 0
              ? Columns.scaled(1 / weights[k], u[k])
              : Arrays.stream(factor[k]).map(Math::abs).toArray();
    }
    return u;
  }

  /** Gaussian elimination, which needs no pivoting on a positive definite A. It overwrites A. */
  private static double[][] solved(double[][] last, double[][] a, double[][] b) {
    double[][] u = new double[b.length][];
    for (int k = 0; k < u.length; k++) {
      a[k][k] += DAMPING;
      u[k] = Columns.plus(b[k], DAMPING, last[k]);
      for (int j = 0; j < k; j++) {
        Columns.add(-a[k][j] / a[j][j], u[j], u[k]);
        Columns.add(-a[k][j] / a[j][j], a[j], a[k]);
      }
    }
    for (int k = u.length - 1; k >= 0; k--) {
      for (int j = k + 1; j < u.length; j++) {
        Columns.add(-a[k][j], u[j], u[k]);
      }
      u[k] = Columns.scaled(1 / a[k][k], u[k]);
    }
    return u;
  }
}
