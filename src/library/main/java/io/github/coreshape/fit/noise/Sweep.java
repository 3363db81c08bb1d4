package io.github.coreshape.fit.noise;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.SharedProducts;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/**
 * Where a sweep of HOOI over the whitened tensor Z ends. Each mode sees Z projected on the bases of
 * the others, where most of the noise is gone, and so finds components that no unfolding of Z
 * shows.
 *
 * @param bases orthonormal, with the strongest vectors first
 * @param values the squared singular values that each mode saw
 * @param core Z projected on all bases
 */
record Sweep(Whitening z, Map<Integer, Tensor> bases, List<double[]> values, Tensor core) {
  /** Takes a reduction for a sweep with equal weights. */
  static Sweep of(Reduction start) {
    Whitening z = Whitening.even(start.tensor(), start.bases());
    return new Sweep(
        z, start.bases(), List.of(), Whitening.scaled(start.projection(), i -> 1 / z.unit));
  }

  /** Sweeps again, under any weights, with the bases cut or completed to the lengths of a box. */
  Sweep next(Whitening now, int[] box) {
    Map<Integer, Tensor> weighted = new HashMap<>();
    for (int n = 0; n < box.length; n++) {
      double[] from = z.weights[n];
      double[] to = now.weights[n];
      Tensor u = Factors.orthonormal(Whitening.scaled(basis(n), i -> to[i] / from[i]));
      Tensor sized = u.dim(1) < box[n] ? Factors.completed(u, box[n]) : u.range(1, 0, box[n]);
      weighted.put(n, now.weighted(n, sized));
    }
    Map<Integer, Tensor> fresh = new HashMap<>();
    List<double[]> seen = new ArrayList<>();
    try (SharedProducts products = new SharedProducts(z.x, weighted)) {
      for (int n = 0; ; n++) {
        Progress.check();
        try (Tensor y = Whitening.allBut(n, products)) {
          Slices.scale(y, n, Columns.scaled(1 / z.unit, now.weights[n]));
          LeftSvd svd = LeftSvd.of(y, n, box[n], Precision.DOUBLE);
          seen.add(Columns.scaled(y.norm() * y.norm(), svd.spectrum().shares()));
          fresh.put(n, svd.vectors());
          if (n == box.length - 1) {
            return new Sweep(now, fresh, seen, ModeProducts.project(y, Map.of(n, svd.vectors())));
          }
          products.replace(n, now.weighted(n, svd.vectors()));
        }
      }
    }
  }

  Tensor basis(int mode) {
    return requireNonNull(bases.get(mode));
  }

  int[] box() {
    return Arrays.stream(core.dims()).mapToInt(Math::toIntExact).toArray();
  }

  /** Returns a copy of the leading corner of a core. */
  static Tensor corner(Tensor core, int[] ranks) {
    return core.box(new long[ranks.length], Arrays.stream(ranks).asLongStream().toArray());
  }

  /** Returns the share of ‖Z‖² that a corner lacks. */
  double loss(int[] ranks) {
    try (Tensor corner = corner(core, ranks)) {
      return Math.max(0, 1 - Math.pow(corner.norm() / z.norm(), 2));
    }
  }

  /** Returns a squared singular value, which is 0 past the rank of what the mode saw. */
  double value(int mode, int component) {
    return component < values.get(mode).length ? values.get(mode)[component] : 0;
  }

  /** Returns Σₖ Uᵢₖ² fₖ over the first components of a mode, for each of its slices i. */
  double[] bySlice(int mode, int rank, IntToDoubleFunction f) {
    return Columns.rowSquares(Columns.of(basis(mode).range(1, 0, rank)), f);
  }

  /**
   * Returns the degrees of freedom that a fit spends on each slice of a mode, besides the slice's
   * own row of the factor: its part of the core, and its part in each column of the other factors.
   */
  double[] leverages(int mode, int[] ranks) {
    Tensor corner = corner(core, ranks);
    double[] entries = corner.toArray();
    double[] shares = new double[entries.length];
    for (int m = 0, run = entries.length; m < ranks.length; m++) {
      run /= ranks[m];
      for (int at = 0; at < entries.length && m != mode; at++) {
        double value = value(m, at / run % ranks[m]);
        shares[at] += value > 0 ? Math.max(0, z.price.lengths[m] - ranks[m]) / value : 0;
      }
    }
    Arrays.setAll(entries, at -> entries[at] * Math.sqrt(shares[at]));
    // With these entries unfolded as C, and u a row of the factor, the second part is ‖uᵀC‖².
    Tensor columns = Tensor.of(entries, corner.dims()).unfold(mode);
    Tensor u = basis(mode).range(1, 0, ranks[mode]);
    double[] rows = u.toArray();
    double[] images = u.times(1, columns.times(1, columns)).toArray();
    double ofCore = Math.max(0, (double) core.size() / core.dim(mode) - ranks[mode]);
    double[] sums = new double[(int) u.dim(0)];
    for (int at = 0; at < rows.length; at++) {
      sums[at / ranks[mode]] += rows[at] * (rows[at] * ofCore + images[at]);
    }
    return sums;
  }

  /** Returns the leading vectors of each basis, which take a core back to X in units of ‖X‖. */
  Map<Integer, Tensor> unwhitened(int[] ranks) {
    Map<Integer, Tensor> factors = new HashMap<>(bases);
    factors.replaceAll(
        (n, u) -> Whitening.scaled(u.range(1, 0, ranks[n]), i -> 1 / z.weights[n][i]));
    return factors;
  }
}
