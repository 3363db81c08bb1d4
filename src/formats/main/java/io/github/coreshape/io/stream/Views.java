package io.github.coreshape.io.stream;

import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.storage.EditedStorage;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Storage;
import io.github.coreshape.tensor.Tensor;

/**
 * Tensors that take no memory, because each read makes their entries anew from what a file stores.
 * With them a reader can stream a file whose entries are packed or masked.
 */
public final class Views {
  /** Changes values in place, given the position at which the first is stored. */
  public interface Edit {
    void apply(long position, double[] values, int count);
  }

  private Views() {}

  /** Tells whether a tensor would fit in memory in this type, with room to work. */
  public static boolean fits(Tensor x, ElementType type) {
    return Ledger.fits(TensorBuilder.HEADROOM * x.size() * type.bytes());
  }

  /** Views a tensor through an edit, under the same type. */
  public static Tensor edited(Tensor x, Edit edit) {
    return edited(x, edit, x.type());
  }

  /** Views values that the type of the tensor behind them would not hold, such as scaled ones. */
  public static Tensor edited(Tensor x, Edit edit, ElementType type) {
    Storage values = new EditedStorage(x.array(), edit::apply, type);
    return Tensor.of(new NdArray(values, !x.array().isRowMajor(), x.dims()), x);
  }
}
