package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Hides entries of a tensor without copying it. */
@Internal
public final class Masks {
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
}
