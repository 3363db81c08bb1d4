package io.github.coreshape.fit.nonnegative;

import static java.util.Comparator.comparingDouble;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Settles what a non-negative decomposition leaves open. Each column gets length 1, so the core
 * holds all sizes, and the columns go by falling share of the energy. An unused column is all 0.
 */
final class Components {
  private Components() {}

  /** Returns an arranged copy, with the core multiplied by a unit. */
  static Tucker arranged(Tucker tucker, double unit) {
    try (Temporaries kept = new Temporaries()) {
      Tucker marked = tucker.markedNonNegative();
      Map<Integer, Tensor> factors = new HashMap<>();
      Map<Integer, Tensor> onCore = new HashMap<>();
      tucker
          .factors()
          .forEach(
              (mode, factor) -> {
                double[] shares = marked.shares(mode);
                int rank = shares.length;
                List<Integer> order =
                    IntStream.range(0, rank)
                        .boxed()
                        .sorted(comparingDouble(k -> -shares[k]))
                        .toList();
                double[] divided = new double[rank * rank];
                double[] multiplied = new double[rank * rank];
                for (int place = 0; place < rank && shares[order.get(place)] > 0; place++) {
                  int k = order.get(place);
                  double length = kept.add(factor.slice(1, k)).norm();
                  divided[place * rank + k] = 1 / length;
                  multiplied[place * rank + k] = length;
                }
                factors.put(mode, factor.times(1, kept.add(Tensor.of(divided, rank, rank))));
                onCore.put(mode, kept.add(Tensor.of(multiplied, rank, rank)));
              });
      double[] core = kept.add(ModeProducts.expand(tucker.core(), onCore)).toArray();
      Arrays.setAll(core, i -> core[i] * unit);
      return new Tucker(Tensor.of(core, tucker.core().dims()), factors).markedNonNegative();
    }
  }
}
