package io.github.coreshape.io.stream;

import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.EditedStorage;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Storage;
import io.github.coreshape.tensor.Tensor;

/**
 * Tensors whose entries are made anew from those of another on each read, and so take no memory.
 */
public final class Views {
  private Views() {}

  /** Views a tensor through an edit, under the same type. */
  public static Tensor edited(Tensor x, Entries.Visitor edit) {
    return Tensor.of(EditedStorage.view(x.array(), edit), x);
  }

  /**
   * Returns the values, of some type, that an edit makes of a file's numbers, and takes those over.
   * The values are loaded if they fit in memory, and else stay a view.
   */
  public static Tensor decoded(Tensor stored, Entries.Visitor edit, ElementType type) {
    Storage values = new EditedStorage(stored.array(), edit, type);
    NdArray view = new NdArray(values, !stored.array().isRowMajor(), stored.dims());
    if (!TensorBuilder.fits(view.size(), type)) {
      return Tensor.of(view);
    }
    try (stored) {
      return Spool.like(
          stored, type, runs -> view.forEach((at, run, count) -> runs.accept(run, count)));
    }
  }
}
