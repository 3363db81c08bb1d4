package io.github.coreshape.tucker;

import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.HashMap;
import java.util.Map;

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

  private StHosvd() {}

  /** Decomposes X at a shape. The modes go from first to last, as in pyttb. */
  public static Tucker of(Tensor x, Shape shape) {
    new ShapeSpace(x.dims(), RankLimits.none()).checkShape(shape.toArray());
    x.checkFinite();
    Tucker tucker = truncate(x, shape, Precision.DOUBLE);
    boolean nearRounding = Spectrum.lostShare(tucker.core(), x) < Spectrum.GRAM_RESOLUTION;
    return nearRounding ? truncate(x, shape, Precision.QR) : tucker;
  }

  private static Tucker truncate(Tensor x, Shape shape, Precision precision) {
    Map<Integer, Tensor> factors = new HashMap<>();
    Projected core = Projected.of(x);
    for (int n = 0; n < x.order(); n++) {
      Tensor last = core.x();
      Tensor u = LeftSvd.of(last, n, shape.rank(n), precision).vectors();
      factors.put(n, u);
      core = core.on(Map.of(n, u)); // core ×ₙ Uᵀ
      if (core.size() <= Tensors.array(last).forASuccessor() || factors.size() == x.order()) {
        core = Projected.of(core.multiply());
        if (!last.equals(x)) {
          last.close();
        }
      }
    }
    return new Tucker(core.x(), factors);
  }
}
