package io.github.coreshape.tucker;

import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The sequentially truncated HOSVD (Vannieuwenhoven, Vandebril and Meerbergen, 2012): each mode is
 * cut before the next one's vectors are computed, so the tensor shrinks as the work goes on. Its
 * error has the bound of Theorem 3.2, the surrogate loss. Cutting makes a sparse tensor dense, so
 * there the cuts wait until their result is small, and the bound holds all the same.
 *
 * <pre>{@code
 * Tucker tucker = StHosvd.of(x, Shape.of(30, 30, 8));
 * }</pre>
 */
public final class StHosvd {
  /** The cheapest order can lose 1% more than pyttb's, so it must save this factor of the work. */
  private static final double WORTH_REORDERING = 4;

  private StHosvd() {}

  /**
   * Decomposes X at a shape. The order of the modes moves the error a little, either way. They go
   * from first to last, as in pyttb, unless another order takes under a quarter of the work.
   */
  public static Tucker of(Tensor x, Shape shape) {
    new ShapeSpace(x.dims(), RankLimits.none()).checkShape(shape);
    x.checkFinite();
    Tucker tucker = truncate(x, shape, Precision.DOUBLE);
    boolean nearRounding = Spectrum.lostShare(tucker.core(), x) < Spectrum.GRAM_RESOLUTION;
    return nearRounding ? truncate(x, shape, Precision.QR) : tucker;
  }

  private static Tucker truncate(Tensor x, Shape shape, Precision precision) {
    Map<Integer, Tensor> factors = new HashMap<>();
    Projected core = Projected.of(x);
    for (int n : order(x, shape)) {
      Tensor last = core.x();
      Tensor u = LeftSvd.of(last, n, shape.rank(n), precision).vectors();
      factors.put(n, u);
      core = core.on(Map.of(n, u)); // core ×ₙ Uᵀ
      if (!last.isSparse() || core.size() <= x.array().allowance() || factors.size() == x.order()) {
        core = Projected.of(core.multiply());
        if (!last.equals(x)) {
          last.close();
        }
      }
    }
    return new Tucker(core.x(), factors);
  }

  private static List<Integer> order(Tensor x, Shape shape) {
    List<Integer> usual = IntStream.range(0, x.order()).boxed().toList();
    // By an exchange argument, as a mode leaves the share Rₙ/Iₙ of the entries to the later ones.
    List<Integer> cheapest =
        usual.stream()
            .sorted(Comparator.comparingDouble(n -> cost(x, shape, n) / (1 - shrink(x, shape, n))))
            .toList();
    return cost(x, shape, usual) > WORTH_REORDERING * cost(x, shape, cheapest) ? cheapest : usual;
  }

  private static double cost(Tensor x, Shape shape, List<Integer> order) {
    double total = 0;
    double left = 1;
    for (int mode : order) {
      total += left * cost(x, shape, mode);
      left *= shrink(x, shape, mode);
    }
    return total;
  }

  /** Estimates, for each entry, the operations to find one mode's vectors and project on them. */
  private static double cost(Tensor x, Shape shape, int mode) {
    return LeftSvd.costPerEntry(x, mode, shape.rank(mode)) + 2.0 * shape.rank(mode);
  }

  private static double shrink(Tensor x, Shape shape, int mode) {
    return (double) shape.rank(mode) / x.dim(mode);
  }
}
