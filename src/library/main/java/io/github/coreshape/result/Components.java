package io.github.coreshape.result;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads a Tucker decomposition as components: their shares and their signs. */
public final class Components {
  private Components() {}

  /**
   * Returns each core entry's share of the energy: ⟨T, X̂⟩/‖X̂‖², where T is the entry's term of
   * X̂. With orthonormal factors that is g²/‖G‖², and in a non-negative fit it is at least 0 too.
   * The shares add up to 1, or are NaN if X̂ is 0.
   */
  public static double[] shares(Tucker tucker) {
    double norm = tucker.core().norm();
    double[] core = Arrays.stream(tucker.core().toArray()).map(entry -> entry / norm).toArray();
    try (Temporaries kept = new Temporaries()) {
      Map<Integer, Tensor> grams = new HashMap<>(tucker.factors());
      grams.replaceAll((mode, u) -> kept.add(ModeProducts.project(u, Map.of(0, u))));
      Tensor scaled = kept.add(Tensor.of(core, tucker.core().dims()));
      double[] terms = kept.add(ModeProducts.expand(scaled, grams)).toArray();
      Arrays.setAll(terms, i -> terms[i] * core[i]);
      double energy = Arrays.stream(terms).sum();
      return Arrays.stream(terms).map(term -> term / energy).toArray();
    }
  }

  /** Returns each component's share of the energy, which is that of its slice of the core. */
  public static double[] shares(Tucker tucker, int mode) {
    Tensor core = tucker.core();
    double[] sums = new double[(int) core.dim(mode)];
    try (Tensor ofEntries = Tensor.of(shares(tucker), core.dims())) {
      Slices.forEach(ofEntries, mode, (slice, values, at) -> sums[slice] += values[at]);
    }
    return sums;
  }

  /**
   * Gives a new fit's factors their signs. Turning a column around, and its slice of the core with
   * it, changes nothing in X̂. So in the longest mode, which usually holds the samples, each slice
   * of the core gets a positive largest entry, and in every other mode each column does. As in PCA,
   * a high score then means more of the pattern that the other factors show.
   */
  public static void fixSigns(Tucker tucker) {
    Tensor core = tucker.core();
    List<Integer> longestLast = new ArrayList<>(tucker.factors().keySet());
    longestLast.sort(
        Comparator.<Integer>comparingLong(n -> tucker.factor(n).dim(0)).thenComparing(n -> -n));
    for (int mode : longestLast) {
      boolean last = mode == longestLast.get(longestLast.size() - 1);
      double[] signs =
          last ? Slices.signsOfLargest(core, mode) : Slices.signsOfLargest(tucker.factor(mode), 1);
      Slices.scale(core, mode, signs);
      Slices.scale(tucker.factor(mode), 1, signs);
    }
  }
}
