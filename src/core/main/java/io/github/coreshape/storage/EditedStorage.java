package io.github.coreshape.storage;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Matrix;
import java.lang.ref.Reference;
import java.nio.DoubleBuffer;
import java.util.Arrays;

/**
 * The entries of another tensor, changed as they are read. It takes no memory, so it serves a file
 * that is streamed as well as a tensor in memory.
 *
 * @param edit changes values in place, given the position at which the first is stored
 * @param type one that holds the changed values
 */
public record EditedStorage(NdArray source, Entries.Visitor edit, ElementType type)
    implements Storage {
  /** Entries that stay in a core's cache while they are edited. */
  private static final int STAGE = 1 << 12;

  public EditedStorage {
    source.requireEveryEntry("Masking, centring or scaling");
  }

  /** Views a tensor through an edit. Closing the view leaves the tensor open. */
  public static NdArray view(NdArray x, Entries.Visitor edit) {
    return new NdArray(new EditedStorage(x, edit, x.storage.type()), x.columnMajor, x.dims());
  }

  @Override
  public boolean onDisk() {
    return source.isStreamed();
  }

  @Override
  public void read(long first, long stride, Matrix into) {
    source.storage.read(source.offset + first, stride, into);
    double[] values = new double[Math.min(STAGE, into.columns())];
    try {
      for (int row = 0; row < into.rows(); row++) {
        DoubleBuffer entries = into.rowBytes(row).asDoubleBuffer();
        for (int done = 0; done < into.columns(); done += STAGE) {
          int count = Math.min(STAGE, into.columns() - done);
          entries.get(done, values, 0, count);
          edit.visit(first + row * stride + done, values, count);
          entries.put(done, values, 0, count);
        }
      }
    } finally {
      Reference.reachabilityFence(into);
    }
  }

  /** Views X with NaN wherever a mask is 0 or NaN. */
  public static NdArray masked(NdArray x, NdArray mask) {
    if (!Arrays.equals(mask.dims(), x.dims())) {
      throw new BadInputException(
          "The mask is %s, but the tensor is %s: give one flag for each entry, 0 for a missing one.",
          Text.dims(mask.dims()), Text.dims(x.dims()));
    }
    NdArray alike =
        mask.columnMajor == x.columnMajor
            ? mask
            : x.columnMajor ? mask.mirrored().copy().mirrored() : mask.copy();
    return view(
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
