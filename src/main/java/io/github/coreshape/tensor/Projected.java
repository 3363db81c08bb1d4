package io.github.coreshape.tensor;

import io.github.coreshape.base.Internal;
import java.util.HashMap;
import java.util.Map;

/**
 * A tensor Y = X ×ₘ Uₘᵀ over some modes m, whose products have not been made, as it may be too
 * large to hold. Without pending factors it is X itself.
 *
 * @param pending the factors Uₘ of Iₘ × Rₘ, by mode
 */
@Internal
public record Projected(Tensor x, Map<Integer, Tensor> pending) {
  /** Copies the map, but not the factors. */
  public Projected {
    pending = Map.copyOf(pending);
  }

  /** Takes X as it is. */
  public static Projected of(Tensor x) {
    return new Projected(x, Map.of());
  }

  /** Returns Y projected on the factors of further modes. */
  public Projected on(Map<Integer, Tensor> more) {
    Map<Integer, Tensor> all = new HashMap<>(pending);
    all.putAll(more);
    return new Projected(x, all);
  }

  /** Returns the mode lengths of Y. */
  public long[] dims() {
    long[] dims = x.dims();
    pending.forEach((mode, factor) -> dims[mode] = factor.dim(1));
    return dims;
  }

  /** Returns the number of entries of Y. */
  public long size() {
    return Dims.size(dims());
  }

  /** Makes the products, and returns Y as a new tensor. */
  public Tensor multiply() {
    return ModeProducts.project(x, pending);
  }
}
