package io.github.coreshape.tensor;

import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import java.util.function.BiConsumer;

/** Cuts a tensor into boxes, and reads one box without the rest. */
public final class Boxes {
  private Boxes() {}

  /**
   * Visits the first corners and the lengths of boxes of up to {@code most} entries, which follow
   * one another in row-major order.
   */
  public static void forEach(long[] dims, long most, BiConsumer<long[], long[]> visitor) {
    long size = Dims.size(dims);
    int mode = 0;
    long run = size / dims[0];
    while (run > most) {
      run /= dims[++mode];
    }
    for (long position = 0; position < size; ) {
      long[] from = Dims.index(dims, position);
      long[] lengths = dims.clone();
      Arrays.fill(lengths, 0, mode, 1);
      lengths[mode] = Math.min(most / run, dims[mode] - from[mode]);
      position += lengths[mode] * run;
      visitor.accept(from, lengths);
    }
  }

  /** Copies a box of under 1 GB as row-major doubles. */
  public static Tensor read(Tensor x, long[] from, long[] lengths) {
    if (x.columnMajor) {
      try (Tensor box = read(x.mirrored(), Dims.reversed(from), Dims.reversed(lengths))) {
        return box.mirrored().copy();
      }
    }
    long[] dims = x.dims();
    // The last mode that is cut starts the runs, and the one before it counts the rows of a read.
    int cut = dims.length - 1;
    long below = 1;
    while (cut > 0 && lengths[cut] == dims[cut]) {
      below *= dims[cut--];
    }
    int run = (int) (lengths[cut] * below);
    int rows = cut == 0 ? 1 : (int) lengths[cut - 1];
    Tensor box = Tensor.empty(lengths);
    for (long done = 0; done < box.size(); done += (long) rows * run) {
      long[] index = Dims.index(lengths, done);
      Arrays.setAll(index, mode -> index[mode] + from[mode]);
      x.storage.read(
          x.offset + Dims.position(dims, index),
          dims[cut] * below,
          Matrix.of(box.block(), done, rows, run));
    }
    return box;
  }
}
