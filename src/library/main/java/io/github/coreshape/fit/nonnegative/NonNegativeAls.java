package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Components;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Lowers the error of a non-negative Tucker decomposition. A round improves each factor in turn by
 * {@link Hals}, and then the core. The rounds gather {@link Momentum}.
 *
 * <p>The numbers are held as a factor for each mode, which has no columns if the mode is whole, and
 * then the core as one column. It is in units of ‖X‖, so that no square overflows.
 *
 * @param target X itself, or its reduction, in which case no round reads X
 * @param bases those of the reduction
 * @param norm ‖X‖
 */
record NonNegativeAls(Tensor target, Map<Integer, Tensor> bases, double norm, Shape shape) {
  /** Progress comes in bursts, so it is judged over this many rounds. */
  private static final int WINDOW = 10;

  /**
   * The rounds end once a window closes less than this share of the gap to the free fit. Where that
   * gap is most of the error, parts are still mixed, and a tenth of that pace is enough.
   */
  private static final double SLOW = 0.08;

  /** A gap of less than this share of the error is not worth closing. */
  private static final double NO_GAP = 1e-3;

  /** An RRE from Gram matrices is blind to differences below this. */
  private static final double BLUR = 1e-14;

  /**
   * Makes up to so many rounds. In their RRE, all that the target lacks of X counts as lost.
   *
   * @param free the RRE of the free fit at this shape
   */
  Momentum.Point descend(double[][][] start, int rounds, double free) {
    return Momentum.descend(
        start,
        this::round,
        history -> {
          int made = history.size();
          double gap = history.get(made - 1) - free;
          return made >= rounds
              || gap < NO_GAP * free
              || (made % WINDOW == 0
                  && history.get(made - WINDOW) - history.get(made - 1)
                      < Math.max(BLUR, (gap < free ? SLOW : SLOW / WINDOW) * gap));
        });
  }

  /** With a core of zeros it leaves the factors as they are, and finds a core that suits them. */
  private Momentum.Point round(double[][][] start) {
    int order = shape.order();
    double[][][] next = start.clone();
    double unit = norm == 0 ? 0 : 1 / norm;
    try (Temporaries kept = new Temporaries()) {
      Tensor core = kept.add(core(start));
      Map<Integer, Tensor> grams = new HashMap<>(); // UₙᵀUₙ
      Map<Integer, Tensor> seen = new HashMap<>(); // QₙᵀUₙ
      IntConsumer summarise =
          n -> {
            grams.put(n, kept.add(Columns.toTensor(Columns.gram(next[n]))));
            seen.put(n, kept.add(Columns.toTensor(Columns.into(bases.get(n), next[n]))));
          };
      int[] factored = IntStream.range(0, order).filter(n -> start[n].length > 0).toArray();
      Arrays.stream(factored).forEach(summarise);
      // With X̂₍ₙ₎ = Uₙ H, a factor's problem has A = H Hᵀ and B = X₍ₙ₎ Hᵀ.
      for (int n : factored) {
        grams.remove(n);
        seen.remove(n);
        double[][] a = across(ModeProducts.expand(core, grams), core, n);
        double[][] b = across(ModeProducts.project(target, seen), core, n);
        next[n] = Hals.improve(start[n], a, Columns.outOf(bases.get(n), unit, b));
        summarise.accept(n);
      }
      // The core's problem has Aₙ = UₙᵀUₙ and B = X ×ₙ Uₙᵀ, which also give the error.
      double[] projected = kept.add(ModeProducts.project(target, seen)).toArray();
      Tensor b = kept.add(Tensor.of(Columns.scaled(unit, projected), core.dims()));
      Tensor better = kept.add(Hals.improve(core, grams, b));
      next[order] = new double[][] {better.toArray()};
      double energy = better.inner(kept.add(ModeProducts.expand(better, grams)));
      return new Momentum.Point(next, norm == 0 ? 0 : 1 - 2 * better.inner(b) + energy);
    }
  }

  private Tensor core(double[][][] numbers) {
    return Tensor.of(numbers[shape.order()][0], shape.ranks().stream().mapToLong(r -> r).toArray());
  }

  /** Returns Y₍ₙ₎ G₍ₙ₎ᵀ, and frees Y. */
  private static double[][] across(Tensor y, Tensor core, int mode) {
    try (y;
        Tensor left = y.unfold(mode)) {
      return Columns.product(left.array().matrix(), Columns.slices(core, mode));
    }
  }

  /**
   * Settles what the numbers leave open. Each column gets length 1, so the core holds all sizes,
   * and the columns go by falling share of the energy. An unused column is all 0.
   */
  Tucker arranged(double[][][] numbers) {
    Map<Integer, Tensor> factors = new HashMap<>();
    IntStream.range(0, shape.order())
        .filter(n -> numbers[n].length > 0)
        .forEach(n -> factors.put(n, Columns.toTensor(numbers[n])));
    try (Temporaries kept = new Temporaries()) {
      Tucker given = new Tucker(kept.add(core(numbers)), factors).markedNonNegative();
      Map<Integer, Tensor> onCore = new HashMap<>();
      for (int n : given.factors().keySet()) {
        double[] shares = Components.shares(given, n);
        List<Integer> order = Columns.descending(shares);
        double[][] columns = new double[shares.length][numbers[n][0].length];
        double[][] sizes = new double[shares.length][shares.length];
        for (int place = 0; place < shares.length && shares[order.get(place)] > 0; place++) {
          int k = order.get(place);
          sizes[k][place] = Math.sqrt(Columns.dot(numbers[n][k], numbers[n][k]));
          columns[place] = Columns.scaled(1 / sizes[k][place], numbers[n][k]);
        }
        kept.add(factors.put(n, Columns.toTensor(columns)));
        onCore.put(n, kept.add(Columns.toTensor(sizes)));
      }
      double[] core = kept.add(ModeProducts.expand(given.core(), onCore)).toArray();
      return new Tucker(Tensor.of(Columns.scaled(norm, core), given.core().dims()), factors)
          .markedNonNegative();
    }
  }
}
