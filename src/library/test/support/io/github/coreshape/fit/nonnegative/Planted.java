package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.Fit;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Plain;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A tensor made from known non-negative parts. Each component is alone in some fibre of the core.
 * If it is also alone in some row of its factor, the parts are the only ones that give the tensor
 * (Donoho and Stodden, 2003).
 */
public record Planted(Tucker truth, Tensor x) {
  /**
   * Draws parts, and adds Gaussian noise of some RRE.
   *
   * @param anchors whether each component has a row to itself; if not, every row mixes two
   */
  public static Planted draw(
      Random random, long[] dims, Shape shape, boolean anchors, double noise) {
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < dims.length; mode++) {
      int rank = shape.rank(mode);
      double[] entries = new double[(int) dims[mode] * rank];
      for (int row = 0; row < dims[mode]; row++) {
        int present = !anchors ? 2 : row < rank ? 1 : random.nextInt(2, rank + 1);
        entries[row * rank + row % rank] = random.nextDouble(0.1, 1);
        int own = row % rank;
        for (int k :
            random.ints(0, rank).filter(k -> k != own).distinct().limit(present - 1).toArray()) {
          entries[row * rank + k] = random.nextDouble(0.1, 1);
        }
      }
      factors.put(mode, Tensor.of(entries, dims[mode], rank));
    }
    Tucker truth = new Tucker(core(random, shape), factors);
    Tensor clean = truth.reconstruct();
    double deviation = clean.norm() * Math.sqrt(noise / clean.size());
    return new Planted(
        truth,
        Tensor.of(
            Arrays.stream(clean.toArray())
                .map(v -> v + deviation * random.nextGaussian())
                .toArray(),
            dims));
  }

  private static Tensor core(Random random, Shape shape) {
    long[] ranks = shape.ranks().stream().mapToLong(rank -> rank).toArray();
    while (true) {
      Plain core = Plain.of(ranks, at -> random.nextInt(4) == 0 ? random.nextDouble(0.3, 1) : 0);
      if (IntStream.range(0, ranks.length).allMatch(mode -> isSeparable(core, mode))) {
        return core.tensor();
      }
    }
  }

  private static boolean isSeparable(Plain core, int mode) {
    return Arrays.stream(core.unfold(mode).transpose().getData())
            .map(
                fibre ->
                    IntStream.range(0, fibre.length).filter(k -> fibre[k] > 0).boxed().toList())
            .filter(present -> present.size() == 1)
            .distinct()
            .count()
        == core.dims[mode];
  }

  /** Returns the least, over all true columns, of the cosine with the nearest column of a fit. */
  public double match(Fit fit) {
    double least = 1;
    for (int mode = 0; mode < x.order(); mode++) {
      for (int k = 0; k < truth.shape().rank(mode); k++) {
        Tensor column = truth.factor(mode).slice(1, k);
        double nearest = 0;
        for (int j = 0; j < fit.shape().rank(mode); j++) {
          nearest = Math.max(nearest, column.inner(fit.factor(mode).slice(1, j)) / column.norm());
        }
        least = Math.min(least, nearest);
      }
    }
    return least;
  }
}
