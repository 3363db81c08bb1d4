package io.github.coreshape.fit.noise;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Progress;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.multilinear.SharedProducts;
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
record Sweep(Map<Integer, Tensor> bases, List<double[]> values, Tensor core) {
  /** Sweeps from some bases, which are first cut or completed to the lengths of a box. */
  static Sweep of(Whitening z, Map<Integer, Tensor> start, int[] box) {
    Map<Integer, Tensor> bases = new HashMap<>();
    Map<Integer, Tensor> weighted = new HashMap<>();
    for (int n = 0; n < box.length; n++) {
      Tensor u = requireNonNull(start.get(n));
      bases.put(n, u.dim(1) < box[n] ? Factors.completed(u, box[n]) : u.range(1, 0, box[n]));
      weighted.put(n, z.weighted(n, requireNonNull(bases.get(n))));
    }
    List<double[]> values = new ArrayList<>();
    try (SharedProducts products = new SharedProducts(z.x, weighted)) {
      for (int n = 0; ; n++) {
        Progress.check();
        try (Tensor y = allBut(n, products, z)) {
          LeftSvd svd = LeftSvd.of(y, n, box[n], Precision.DOUBLE);
          double energy = y.norm() * y.norm();
          values.add(Arrays.stream(svd.spectrum().shares()).map(share -> share * energy).toArray());
          bases.put(n, svd.vectors());
          products.replace(n, z.weighted(n, svd.vectors()));
          if (n == box.length - 1) {
            Map<Integer, Tensor> rest = new HashMap<>(bases);
            products.cutModes().stream().filter(m -> m < box.length - 1).forEach(rest::remove);
            return new Sweep(bases, values, ModeProducts.project(y, rest));
          }
        }
      }
    }
  }

  /** Projects Z on the bases of all other modes. A square basis loses nothing, and is left out. */
  private static Tensor allBut(int mode, SharedProducts products, Whitening z) {
    Projected shared = products.onAllModesBut(mode);
    Map<Integer, Tensor> pending = new HashMap<>();
    for (int m : products.cutModes()) {
      if (m != mode && shared.dims()[m] == z.x.dim(m)) {
        pending.put(m, products.factor(m));
      }
    }
    Tensor y = shared.on(pending).multiply();
    z.whiten(y, mode, m -> !products.cutModes().contains(m));
    return y;
  }

  Tensor basis(int mode) {
    return requireNonNull(bases.get(mode));
  }

  int[] box() {
    return Arrays.stream(core.dims()).mapToInt(Math::toIntExact).toArray();
  }

  /** Returns the leading corner of the core. */
  Tensor corner(int[] ranks) {
    return core.box(new long[ranks.length], Arrays.stream(ranks).asLongStream().toArray());
  }

  /** Returns Σₖ Uᵢₖ² fₖ over the first components of a mode, for each of its slices i. */
  double[] bySlice(int mode, int rank, IntToDoubleFunction f) {
    double[] u = basis(mode).toArray();
    int columns = (int) core.dim(mode);
    double[] sums = new double[u.length / columns];
    for (int k = 0; k < rank; k++) {
      double factor = f.applyAsDouble(k);
      for (int i = 0; i < sums.length; i++) {
        sums[i] += u[i * columns + k] * u[i * columns + k] * factor;
      }
    }
    return sums;
  }

  /** Returns a squared singular value, which is 0 past the rank of what the mode saw. */
  double value(int mode, int component) {
    return component < values.get(mode).length ? values.get(mode)[component] : 0;
  }
}
