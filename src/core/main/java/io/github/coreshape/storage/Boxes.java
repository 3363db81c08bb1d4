package io.github.coreshape.storage;

import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Cuts a tensor into boxes, and reads one box without the rest. */
public final class Boxes {
  /** Entries of one row of a read, which must be under 1 GB. */
  private static final int LONGEST_READ = 1 << 24;

  private Boxes() {}

  /**
   * Visits the first corners and the lengths of boxes of up to {@code most} entries, which follow
   * one another in row-major order.
   */
  public static void forEach(long[] dims, long most, BiConsumer<long[], long[]> visitor) {
    long size = Dims.denseSize(dims);
    int mode = cutMode(dims, most);
    long run = run(dims, mode);
    for (long position = 0; position < size; ) {
      long[] from = Dims.index(dims, position);
      long[] lengths = dims.clone();
      Arrays.fill(lengths, 0, mode, 1);
      lengths[mode] = Math.min(most / run, dims[mode] - from[mode]);
      position += lengths[mode] * run;
      visitor.accept(from, lengths);
    }
  }

  /** Copies a box as row-major doubles. */
  static NdArray copy(NdArray x, long[] from, long[] lengths) {
    if (x.columnMajor) {
      try (NdArray box = copy(x.mirrored(), Dims.reversed(from), Dims.reversed(lengths))) {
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
    long run = lengths[cut] * below;
    long rows = cut == 0 ? 1 : lengths[cut - 1];
    NdArray box = NdArray.empty(lengths);
    for (long done = 0; done < box.size(); done += rows * run) {
      long[] index = Dims.index(lengths, done);
      Arrays.setAll(index, mode -> index[mode] + from[mode]);
      for (long part = 0; part < run; part += LONGEST_READ) {
        int columns = (int) Math.min(LONGEST_READ, run - part);
        Matrix into =
            new Matrix(
                box.block(),
                done + part,
                (int) rows,
                columns,
                rows == 1 ? columns : Math.toIntExact(run),
                false);
        x.read(Dims.position(dims, index) + part, dims[cut] * below, into);
      }
    }
    return box;
  }

  /** Returns how many boxes {@link #forEach} visits. */
  public static long count(long[] dims, long most) {
    int mode = cutMode(dims, most);
    long step = most / run(dims, mode);
    return Dims.size(dims) / run(dims, mode) / dims[mode] * ((dims[mode] + step - 1) / step);
  }

  /** Returns the first mode of which one index, with all later modes, fits in a box. */
  private static int cutMode(long[] dims, long most) {
    return IntStream.range(0, dims.length).filter(n -> run(dims, n) <= most).min().orElseThrow();
  }

  private static long run(long[] dims, int mode) {
    return Arrays.stream(dims, mode + 1, dims.length).reduce(1, ShapeSpace::times);
  }
}
