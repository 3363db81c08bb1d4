package io.github.coreshape.multilinear;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Tensor;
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
    boolean free = Tensors.array(x).hasFreeSlabs(mode);
    return !free && Tensors.array(x).isStreamed()
        ? 0
        : Tensors.array(x).allowance() / 2 / ((free ? size() : x.size()) / x.dim(mode));
  }

  /** Makes Y slab by slab along a {@link #slabMode}. Each is freed after its visit. */
  public void forEachSlab(int mode, Consumer<NdArray> visitor) {
    long thickness = Math.max(1, thickness(mode));
    for (long from = 0; from < x.dim(mode); from += thickness) {
      long count = Math.min(thickness, x.dim(mode) - from);
      try (NdArray slab =
          Tensors.array(x).times(ModeProducts.transposes(pending), mode, from, count)) {
        visitor.accept(slab);
      }
    }
  }

  /**
   * Returns a multiple of Y₍ₙ₎ G₍ₙ₎ᵀ. Its rows come from one slab of Y after another, or else G is
   * carried back to the lengths of X.
   */
  public Matrix contract(int mode, Tensor core) {
    if (!Tensors.array(x).hasFreeSlabs(mode)) {
      try (Tensor weights = ModeProducts.expand(core, pending)) {
        return Tensors.array(x).contract(mode, Tensors.array(weights));
      }
    }
    Matrix product = Matrix.zeros((int) x.dim(mode), (int) core.dim(mode));
    try (Tensor unfolded = core.unfold(mode)) {
      Matrix weights = Tensors.matrix(unfolded).transposed();
      Blas.copy(weights, 1 / Math.max(core.norm(), Double.MIN_NORMAL), weights);
      int[] done = {0};
      forEachSlab(
          mode,
          slab -> {
            try (Matrix rows = Panels.of(slab, mode, false, 1).times(weights)) {
              Blas.copy(rows, product.rows(done[0], rows.rows()));
              done[0] += rows.rows();
            }
          });
    }
    return product;
  }

  /** Makes the products, and returns Y as a new tensor. */
  public Tensor multiply() {
    return ModeProducts.project(x, pending);
  }
}
