package io.github.coreshape.fit;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.multilinear.Slabs;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;

/**
 * The difference between X and what a decomposition rebuilds, at the entries that X has.
 *
 * @param rre its squared norm, in squared units
 * @param largest the largest error at any entry
 */
public record Residual(double rre, double largest) {

  /** Measures in one pass. The unit is a norm like that of X, which keeps squares in range. */
  public static Residual of(Decomposition decoded, Tensor x, double unit) {
    double scale = 1 / Math.max(unit, Double.MIN_NORMAL);
    double[] squares = {0};
    double[] largest = {0};
    Slabs.pairs(
        decoded,
        x,
        (given, rebuilt) -> {
          Blas.add(
              -1, Tensors.matrix(given), Tensors.matrix(Tensors.viewAs(rebuilt, given.dims())));
          rebuilt.forEachRun(
              (errors, count) -> {
                for (int i = 0; i < count; i++) {
                  double error = Double.isNaN(errors[i]) ? 0 : Math.abs(errors[i]);
                  squares[0] += (scale * error) * (scale * error);
                  largest[0] = error > largest[0] ? error : largest[0];
                }
              });
        });
    return new Residual(squares[0], largest[0]);
  }
}
