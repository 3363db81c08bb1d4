package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Hides entries of a tensor, or fills its gaps, without copying it. */
public final class Masks {
  /** A fit needs room beside the copy of a view, so one is made only if this many would fit. */
  private static final double ROOM_FOR_A_COPY = 2;

  private Masks() {}

  /** Returns a view of X with NaN wherever the mask is 0 or NaN, or X if there is no mask. */
  public static Tensor hide(Tensor x, @Nullable Tensor mask) {
    if (mask == null) {
      return x;
    } else if (!Arrays.equals(mask.dims(), x.dims())) {
      throw new BadInputException(
          "The mask is %s, but the tensor is %s: give one flag for each entry, 0 for a missing one.",
          Text.dims(mask.dims()), Text.dims(x.dims()));
    }
    Tensor alike =
        mask.columnMajor == x.columnMajor
            ? mask
            : x.columnMajor ? mask.mirrored().copy().mirrored() : mask.copy();
    return EditedStorage.view(
        x,
        (position, values, count) -> {
          try (Matrix flags = Matrix.empty(1, count)) {
            alike.storage.read(alike.offset + position, count, flags);
            for (int i = 0; i < count; i++) {
              values[i] = Math.abs(flags.get(0, i)) > 0 ? values[i] : Double.NaN;
            }
          }
        });
  }

  /** Returns a view of X with 0 in the place of NaN, or a sparse copy of a sparse X. */
  public static Tensor zeroed(Tensor x) {
    if (x.isSparse()) {
      return Sparse.withValues(x, zeroed(Sparse.values(x)));
    }
    return EditedStorage.view(
        x,
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            values[i] = Double.isNaN(values[i]) ? 0 : values[i];
          }
        });
  }

  /** Returns a copy of a view, which is quicker to read, or the view if memory is short. */
  public static Tensor copyIfRoom(Tensor view) {
    boolean room = Memory.fits(ROOM_FOR_A_COPY * Double.BYTES * view.size());
    return room && !view.isOnDisk() && !view.isSparse() ? view.copy() : view;
  }
}
