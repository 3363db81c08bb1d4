package io.github.coreshape.io.stream;

import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.EditedStorage;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.tensor.Tensor;
import java.math.BigInteger;

/** Reads and changes the stored entries of a sparse tensor. */
public final class Sparse {

  private Sparse() {}

  /** Returns the numbers that list X: each stored value, with its indices if X is sparse. */
  public static long numbers(Tensor x) {
    return x.storedEntries() * (x.isSparse() ? x.order() + 1 : 1);
  }

  /**
   * Returns X, or a dense copy if it is sparse, for work that {@code what} names. Close it either
   * way.
   */
  public static Tensor dense(Tensor x, String what) {
    Tensors.array(x).requireEveryEntry(what);
    return x.isSparse() ? Tensor.of(Tensors.array(x).copy(), x) : x.withName(x.name());
  }

  /** Views X, or if it is sparse its stored values and then that of the others. Do not close it. */
  public static Tensor values(Tensor x) {
    return x.isSparse() ? Tensor.of(Tensors.array(x).sparse().values()) : x;
  }

  /** Returns how many entries have the last of the {@link #values}, besides that one. */
  public static BigInteger unlisted(Tensor x) {
    return Text.product(x.dims()).subtract(BigInteger.valueOf(values(x).size()));
  }

  /** Returns X with an edit made to its {@link #values}: a view, or a copy if X is sparse. */
  public static Tensor edited(Tensor x, Entries.Visitor edit) {
    NdArray view = EditedStorage.view(Tensors.array(values(x)), edit);
    return x.isSparse() ? withValues(x, Tensor.of(view)) : Tensor.of(view, x);
  }

  /** Returns the value of the absent entries. */
  public static double absent(Tensor x) {
    return x.isSparse() ? Tensors.array(x).sparse().absent() : 0;
  }

  /** Returns a new sparse tensor with other {@link #values}, of which the last is 0 or NaN. */
  public static Tensor withValues(Tensor x, Tensor values) {
    return Tensor.of(Tensors.array(x).sparse().withValues(Tensors.array(values)), x);
  }
}
