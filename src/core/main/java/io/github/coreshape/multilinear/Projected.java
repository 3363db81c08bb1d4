package io.github.coreshape.multilinear;

import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.SparseProducts;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A tensor Y = X ×ₘ Uₘᵀ over some modes m, whose products have not been made, as it may be too
 * large to hold. Without pending factors it is X itself.
 *
 * @param pending the factors Uₘ of Iₘ × Rₘ, by mode
 */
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

  /**
   * Returns a mode along which Y can be made in slabs that add up to the Gram matrix of one mode's
   * shorter side: that mode if it is the longer side, and else another that no factor touches.
   */
  public OptionalInt slabMode(int mode) {
    long[] dims = dims();
    boolean tall = dims[mode] > size() / dims[mode];
    return IntStream.range(0, dims.length)
        .filter(n -> (n == mode) == tall && !pending.containsKey(n) && thickness(n) > 0)
        .findFirst();
  }

  /** Returns how many indices of a mode make a slab, or 0 if even one is too large or too slow. */
  private long thickness(int mode) {
    // Only slabs of the first mode are views. Those of a file's other modes lie in small pieces.
    long entries = isLeading(mode) || x.isSparse() ? size() : x.size();
    return x.array().isOnDisk() && !isLeading(mode)
        ? 0
        : x.array().allowance() / 2 / (entries / x.dim(mode));
  }

  private boolean isLeading(int mode) {
    return Arrays.stream(x.dims(), 0, mode).allMatch(dim -> dim == 1);
  }

  /**
   * Makes Y slab by slab along a {@link #slabMode}, for a row-major X. Each is freed after its
   * visit.
   */
  public void forEachSlab(int mode, Consumer<Tensor> visitor) {
    long thickness = Math.max(1, thickness(mode));
    for (long from = 0; from < x.dim(mode); from += thickness) {
      try (Tensor slab = slab(mode, from, Math.min(thickness, x.dim(mode) - from))) {
        visitor.accept(slab);
      }
    }
  }

  private Tensor slab(int mode, long from, long count) {
    if (x.array().skipsZeros()) {
      long[] dims = dims();
      dims[mode] = count;
      return Tensor.of(
          SparseProducts.slab(x.array(), ModeProducts.transposes(pending), dims, mode, from));
    }
    try (Tensor copy = isLeading(mode) ? null : x.range(mode, from, count)) {
      return ModeProducts.project(
          copy == null ? Tensor.of(x.array().slab(mode, from, count)) : copy, pending);
    }
  }

  /** Makes the products, and returns Y as a new tensor. */
  public Tensor multiply() {
    return ModeProducts.project(x, pending);
  }
}
