package io.github.coreshape.fit.cp;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.nonnegative.Hals;
import io.github.coreshape.fit.nonnegative.Momentum;
import io.github.coreshape.reduce.Mttkrp;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Alternating least squares for CP (Harshman, 1970; Carroll and Chang, 1970), with {@link
 * Momentum}. With the other factors fixed, the best Uₙ solves Uₙ A = B, where A is the entrywise
 * product of their Gram matrices and B is an {@link Mttkrp}. For Uₙ ≥ 0, {@link Hals} takes the
 * place of that solve.
 *
 * @param target the tensor to fit, or its core in the orthonormal bases
 */
record CpAls(Tensor target, Map<Integer, Tensor> bases) {
  /** A pull towards the last factor. It makes a singular A solvable, and moves no fixed point. */
  private static final double DAMPING = 1e-10;

  /** Improves each factor once. The start's weights may all be 0. */
  Momentum.Point<Cp> sweep(Cp start) {
    double norm = target.norm() == 0 ? 1 : target.norm(); // In this unit no square overflows.
    double[] weights = Columns.scaled(1 / norm, start.weights());
    double[][][] factors = start.factors().clone();
    double[][][] grams = Arrays.stream(factors).map(Columns::gram).toArray(double[][][]::new);
    double[][][] seen = new double[factors.length][][];
    Arrays.setAll(seen, n -> Columns.into(bases.get(n), factors[n]));
    double[] overlaps = new double[weights.length];
    Mttkrp.sweep(
        target,
        seen,
        (product, n) -> {
          double[][] b = Columns.outOf(bases.get(n), 1 / norm, product);
          double[][] a = hadamard(grams, n);
          double[][] sized = Columns.of(b.length, k -> Columns.scaled(weights[k], factors[n][k]));
          double[][] u = start.isNonNegative() ? Hals.improve(sized, a, b) : solved(sized, a, b);
          Arrays.setAll(weights, k -> Math.sqrt(Columns.dot(u[k], u[k])));
          factors[n] = Columns.of(u.length, k -> direction(u[k], weights[k], factors[n][k]));
          grams[n] = Columns.gram(factors[n]);
          seen[n] = Columns.into(bases.get(n), factors[n]);
          Arrays.setAll(overlaps, k -> Columns.dot(b[k], factors[n][k]));
        });
    Cp cp = new Cp(Columns.scaled(norm, weights), factors, start.isNonNegative());
    // ‖X − X̂‖² = ‖X‖² − 2 ⟨X, X̂⟩ + ‖X̂‖², until that has too few digits left. Weights that
    // cancel use digits up.
    double energy = Columns.dot(weights, Columns.mixture(hadamard(grams, -1), k -> weights[k]));
    double rre = target.norm() / norm - 2 * Columns.dot(weights, overlaps) + energy;
    boolean lost = rre < Spectrum.RESIDUAL_BELOW * Math.max(1, Columns.dot(weights, weights));
    return new Momentum.Point<>(cp, lost && bases.isEmpty() ? cp.rre(target) : rre);
  }

  /** Multiplies the Gram matrices of all modes but one, entry by entry. */
  private static double[][] hadamard(double[][][] grams, int without) {
    return IntStream.range(0, grams.length)
        .filter(n -> n != without)
        .mapToObj(n -> grams[n])
        .reduce((a, b) -> Columns.of(a.length, k -> Columns.times(a[k], b[k])))
        .orElseThrow();
  }

  /** A column that vanishes keeps its direction, so that its component can come back. */
  private static double[] direction(double[] column, double length, double[] last) {
    return length > 0
        ? Columns.scaled(1 / length, column)
        : Arrays.stream(last).map(Math::abs).toArray();
  }

  /** Needs no pivoting, as A is positive definite. */
  private static double[][] solved(double[][] last, double[][] a, double[][] b) {
    double[][] equations = new double[b.length][];
    for (int k = 0; k < b.length; k++) {
      equations[k] = ArrayUtils.addAll(a[k], Columns.plus(b[k], DAMPING, last[k]));
      equations[k][k] += DAMPING;
    }
    IntStream.range(0, b.length).forEach(k -> Columns.exchange(equations, k));
    return Columns.of(
        b.length, k -> Arrays.copyOfRange(equations[k], b.length, equations[k].length));
  }
}
