package io.github.coreshape.io.stream;

import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/** Reads and changes the stored entries of a sparse tensor. */
public final class Sparse {

  private Sparse() {}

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
