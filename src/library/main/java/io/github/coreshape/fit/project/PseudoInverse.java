package io.github.coreshape.fit.project;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/** The SVD U Σ Vᵀ of a triangle R, by which least squares finds the shortest best solution. */
public final class PseudoInverse {
  /** A singular value below this share of the largest is rounding, and gets no weight. */
  private static final double ROUNDING = 1e-12;

  /** The singular values that count, from the largest down. */
  final double[] values;

  private final double[][] u;
  private final double[][] v;

  /** Takes the columns of R. */
  PseudoInverse(double[][] r) {
    double unit =
        Arrays.stream(r).mapToDouble(PseudoInverse::length).reduce(Double.MIN_NORMAL, Math::max);
    Matrix left = Columns.toMatrix(Columns.outOf(null, 1 / unit, r));
    Lapack.Eigen svd = Lapack.eigenOfSquare(left, r.length);
    u = Columns.taken(left);
    v = Columns.taken(svd.vectors());
    values =
        Arrays.stream(svd.values())
            .map(Math::sqrt)
            .filter(sigma -> sigma > ROUNDING)
            .map(sigma -> unit * sigma)
            .toArray();
  }

  /** Returns a vector's length, though its square may overflow. */
  static double length(double[] x) {
    return Arrays.stream(x).reduce(0, Math::hypot);
  }

  /** Returns V Σ⁻¹ Uᵀ z, with some of the leading values. */
  double[] solve(double[] z, int count) {
    return Columns.mixture(v, k -> k < count ? Columns.dot(u[k], z) / values[k] : 0, z.length);
  }

  /**
   * Returns the transposed pseudo-inverse of a factor Q R. That is the factor itself, unless it was
   * rounded to fit a file.
   */
  public static Tensor dual(Tensor factor) {
    try (Tensor q = Factors.orthonormal(factor)) {
      PseudoInverse inverse = new PseudoInverse(Columns.into(q, Columns.of(factor)));
      double[][] rows = Columns.split(q.toArray(), (int) q.dim(0));
      Arrays.setAll(rows, i -> inverse.solve(rows[i], inverse.values.length));
      try (Tensor transposed = Columns.toTensor(rows)) {
        return transposed.permute(1, 0);
      }
    }
  }
}
