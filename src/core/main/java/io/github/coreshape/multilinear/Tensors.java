package io.github.coreshape.multilinear;

import io.github.coreshape.base.Internals;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.tensor.Tensor;

/** What the library does with a tensor's entries, and a user does not. */
public final class Tensors {
  private Tensors() {}

  /** Returns the entries as the library holds them. */
  public static NdArray array(Tensor x) {
    return Internals.of(x);
  }

  /** Views a matrix of doubles in memory as BLAS takes it. */
  public static Matrix matrix(Tensor x) {
    return array(x).matrix();
  }

  /** Allocates row-major doubles, with no values yet. */
  public static Tensor empty(long... dims) {
    return Tensor.of(NdArray.empty(dims));
  }

  /** Reshapes a row-major tensor in the same memory, which closing the result frees. */
  public static Tensor viewAs(Tensor x, long... dims) {
    return Tensor.of(array(x).viewAs(dims));
  }

  /** Does the same with the modes in reverse, which turns column-major into row-major and back. */
  public static Tensor mirrored(Tensor x) {
    return Tensor.of(array(x).mirrored());
  }

  /** Views the modes in the order in which they are stored, and so as row-major. */
  public static Tensor asStored(Tensor x) {
    return array(x).isRowMajor() ? x : mirrored(x);
  }

  /** Returns a view {@link NdArray#forOneFit for one fit}, whose closing frees nothing. */
  public static Tensor forOneFit(Tensor x) {
    return Tensor.of(array(x).forOneFit(), x).withName(x.name());
  }

  /** Makes a named view the owner of its entries, which nobody else holds. */
  public static Tensor owning(Tensor view) {
    return Tensor.of(array(view), view);
  }
}
