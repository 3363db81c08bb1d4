package io.github.coreshape.multilinear;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Makes sparse tensors, and reads and changes their stored entries. */
public final class Sparse {

  private Sparse() {}

  /**
   * Returns the RRE of X̂ = G ×ₙ Uₙ from ‖X − X̂‖² = ‖X‖² − 2 ⟨X ×ₙ Uₙᵀ, G⟩ + ⟨G ×ₙ UₙᵀUₙ, G⟩, in
   * which all is small but X. The difference has about 15 digits after the point.
   */
  public static double rre(Tensor x, Tensor core, Map<Integer, Tensor> factors) {
    x.checkFinite();
    if (x.norm() == 0) {
      return core.norm() == 0 ? 0 : Double.POSITIVE_INFINITY;
    }
    try (Temporaries made = new Temporaries()) {
      Map<Integer, Tensor> grams = new HashMap<>();
      factors.forEach(
          (mode, u) -> grams.put(mode, made.add(ModeProducts.project(u, Map.of(0, u)))));
      // G/‖X‖ keeps the squares of extreme values in range.
      Tensor scaled = made.add(core.copy());
      Matrix row = scaled.viewAs(1, scaled.size()).array().matrix();
      Blas.copy(row, 1 / x.norm(), row);
      double across = made.add(ModeProducts.project(x, factors)).inner(scaled) / x.norm();
      return Math.max(
          0, 1 - 2 * across + made.add(ModeProducts.expand(scaled, grams)).inner(scaled));
    }
  }

  /** Returns the numbers that list X: a value and its indices for each stored entry. */
  public static long numbers(Tensor x) {
    return x.storedEntries() * (x.order() + 1);
  }

  /**
   * Returns X, or a dense copy if it is sparse, for work that {@code what} names. Close it either
   * way.
   */
  public static Tensor dense(Tensor x, String what) {
    x.array().requireEveryEntry(what);
    return x.isSparse() ? Tensor.of(x.array().copy(), x) : x.withName(x.name());
  }

  /** Views the stored values, and after them that of the absent entries. Do not close it. */
  public static Tensor values(Tensor x) {
    return Tensor.of(x.array().sparse().values());
  }

  /** Returns the value of the absent entries. */
  public static double absent(Tensor x) {
    return x.array().sparse().absent();
  }

  /** Returns a new sparse tensor with other {@link #values}, of which the last is 0 or NaN. */
  public static Tensor withValues(Tensor x, Tensor values) {
    return Tensor.of(x.array().sparse().withValues(values.array()), x);
  }

  /** Returns the part of X that has, for each mode, some rising indices. */
  public static Tensor keeping(Tensor x, int[][] kept) {
    long[] dims = Arrays.stream(kept).mapToLong(indices -> indices.length).toArray();
    return Tensor.of(
        x.array().sparse().part(dims, (mode, index) -> Arrays.binarySearch(kept[mode], index)));
  }
}
