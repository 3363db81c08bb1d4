package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.LostShares;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;

/**
 * The ways to store one tensor among many: a rank for each mode, where a mode at full rank has no
 * factor. With every mode at full rank, the tensor is stored as it is.
 */
@Internal
public final class RankChoices {
  /** Sizes that agree in their first 12 bits share a place on a curve. */
  private static final int IGNORED_BITS = 52 - 12;

  /** A shape, the numbers that it stores, and its RRE. */
  public record Option(Shape shape, long size, double rre) {}

  private final long[] dims;
  private final long size;

  /** For each mode, the largest rank that is worth a factor; 0 if it is always whole. */
  private final int[] most;

  /** Takes the modes that must stay whole, of which this tensor may lack some. */
  public RankChoices(long[] dims, Set<Integer> whole) {
    this.dims = dims.clone();
    size = Dims.size(dims);
    most = new int[dims.length];
    Arrays.setAll(most, n -> whole.contains(n) ? 0 : (int) Math.min(dims[n] - 1, size / dims[n]));
    // A matrix needs one factor: a second would only add a square core.
    int[] sides = IntStream.range(0, dims.length).filter(n -> dims[n] > 1).toArray();
    if (sides.length == 2 && most[sides[0]] > 0 && most[sides[1]] > 0) {
      most[dims[sides[0]] > dims[sides[1]] ? sides[0] : sides[1]] = 0;
    }
  }

  /** Returns the option without any factor. */
  public Option asItIs() {
    return new Option(Shape.of(Arrays.stream(dims).mapToInt(Math::toIntExact).toArray()), size, 0);
  }

  /** Returns the fewest numbers that any option stores. */
  public long leastSize() {
    long[] least = {size};
    visit(new int[dims.length], 0, 1, 0, 1, (ranks, cost) -> least[0] = Math.min(least[0], cost));
    return least[0];
  }

  /** Returns the options that no smaller one beats, by rising size, from the truncated HOSVD. */
  public List<Option> curve(Tensor x) {
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < dims.length; mode++) {
      if (most[mode] > 0) {
        factors.put(
            mode, LeftSvd.of(x, mode, ModeSpectra.side(x, mode), Precision.DOUBLE).vectors());
      }
    }
    int places = place(size) + 1;
    Option[] best = new Option[places];
    try (Tensor core = ModeProducts.project(x, factors);
        LostShares lost = new LostShares(core, x.norm())) {
      long[] lengths = core.dims();
      int[] inCore = new int[dims.length];
      forEach(
          (ranks, cost) -> {
            Arrays.setAll(inCore, n -> (int) Math.min(ranks[n], lengths[n]));
            double rre = Math.max(Goal.LEAST_RRE, lost.at(inCore));
            Option rival = best[place(cost)];
            if (rival == null || rre < rival.rre || (rre == rival.rre && cost < rival.size)) {
              best[place(cost)] = new Option(Shape.of(ranks), cost, rre);
            }
          });
    } finally {
      factors.values().forEach(Tensor::close);
    }
    List<Option> curve = new ArrayList<>();
    for (Option option : best) {
      if (option != null && (curve.isEmpty() || option.rre < curve.get(curve.size() - 1).rre)) {
        curve.add(option);
      }
    }
    curve.add(asItIs());
    return curve;
  }

  private static int place(long size) {
    return (int)
        ((Double.doubleToRawLongBits((double) size) - Double.doubleToRawLongBits(1))
            >> IGNORED_BITS);
  }

  /** Returns a value that RRE + price · size is not below, for any decomposition of X. */
  public double leastCost(Tensor x, Shape near, double price) {
    ModeSpectra spectra =
        new ModeSpectra(x, n -> most[n] > 0 ? Integer.MAX_VALUE : 1, Precision.DOUBLE);
    double[][] tails = new double[dims.length][];
    Arrays.setAll(
        tails,
        n ->
            IntStream.rangeClosed(0, most[n])
                .mapToDouble(r -> r == 0 ? 0 : spectra.spectrum(n).tail(r))
                .toArray());
    double[] least = {price * (double) size};
    forEach(
        (ranks, cost) -> {
          double bound = 0;
          for (int n = 0; n < ranks.length; n++) {
            bound = Math.max(bound, ranks[n] > most[n] ? 0 : tails[n][ranks[n]]);
          }
          least[0] = Math.min(least[0], bound + price * (double) cost);
        });
    return least[0];
  }

  /**
   * Visits each shape that is smaller than the tensor, with its size. It skips those with a factor
   * wider than the rest of the core, since a smaller shape holds the same tensors.
   */
  private void forEach(ObjLongConsumer<int[]> visitor) {
    visit(new int[dims.length], 0, 1, 0, Integer.MAX_VALUE, visitor);
  }

  private void visit(
      int[] ranks, int mode, long core, long factors, int limit, ObjLongConsumer<int[]> visitor) {
    if (core + factors >= size) {
      return;
    } else if (mode == dims.length) {
      for (int n = 0; n < mode; n++) {
        if (ranks[n] < dims[n] && ShapeSpace.times(ranks[n], ranks[n]) > core) {
          return;
        }
      }
      visitor.accept(ranks, core + factors);
      return;
    } else if (mode == 1) {
      Progress.check();
    }
    for (int rank = 1; rank <= Math.min(limit, most[mode]); rank++) {
      ranks[mode] = rank;
      visit(ranks, mode + 1, core * rank, factors + dims[mode] * rank, limit, visitor);
    }
    ranks[mode] = (int) dims[mode];
    visit(ranks, mode + 1, core * dims[mode], factors, limit, visitor);
  }
}
