package io.github.coreshape.tensor;

import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.ObjIntConsumer;

/** Walks a decomposition's tensor in slabs, so that the whole is never in memory. */
public final class Slabs {
  private Slabs() {}

  /** Hands over all entries of X̂, last index fastest, as runs at the start of a reused array. */
  public static void forEachRun(Decomposition decomposition, ObjIntConsumer<double[]> consumer) {
    forEachBox(
        "Rebuilding",
        decomposition.dims(),
        (from, lengths) -> {
          try (Tensor slab = decomposition.box(from, lengths)) {
            slab.forEachRun(consumer);
          }
        });
  }

  static double rre(Decomposition decomposition, Tensor x) {
    Dims.checkSame(decomposition.dims(), x.dims());
    x.checkFinite();
    double[] residual = {0};
    forEachPair(
        decomposition,
        x,
        (original, slab) -> {
          Matrix difference = Matrix.of(slab.block(), 0, 1, (int) slab.size());
          Cores.split(1, 1, (part, item) -> Blas.add(-1, original.matrix(), difference));
          residual[0] = Math.hypot(residual[0], Entries.norm(slab));
        });
    return residual[0] == 0 ? 0 : Math.pow(residual[0] / x.norm(), 2);
  }

  /**
   * Hands over a run of X, as one row, and the same slab of X̂, in the order in which X is stored.
   * Both are freed after the visit.
   */
  public static void forEachPair(
      Decomposition decomposition, Tensor x, BiConsumer<Tensor, Tensor> visitor) {
    Sparse.requireEveryEntry(x, "A residual");
    long[] dims = x.columnMajor ? Dims.reversed(x.dims()) : x.dims();
    forEachBox(
        "Measuring the error",
        dims,
        (from, lengths) -> {
          try (Tensor slab = storedBox(decomposition, x, from, lengths);
              Tensor original = Tensor.empty(1, slab.size())) {
            x.storage.read(x.offset + Dims.position(dims, from), 0, original.matrix());
            visitor.accept(original, slab);
          }
        });
  }

  /** Rebuilds a box in the order in which x is stored. */
  private static Tensor storedBox(
      Decomposition decomposition, Tensor x, long[] from, long[] lengths) {
    if (!x.columnMajor) {
      return decomposition.box(from, lengths);
    }
    try (Tensor box = decomposition.box(Dims.reversed(from), Dims.reversed(lengths))) {
      return box.mirrored().copy();
    }
  }

  /** Visits boxes that follow one another in row-major order. */
  private static void forEachBox(String task, long[] dims, BiConsumer<long[], long[]> visitor) {
    long most = Math.max(1, Math.min(1 << 21, Memory.limit() / 128));
    long size = Dims.size(dims);
    int mode = 0;
    long run = size / dims[0];
    while (run > most) {
      run /= dims[++mode];
    }
    long step = Math.min(dims[mode], most / run);
    long boxes = size / run / dims[mode] * ((dims[mode] + step - 1) / step);
    try (Progress progress = Progress.of(task, boxes)) {
      for (long position = 0; position < size; progress.step()) {
        long[] from = Dims.index(dims, position);
        long[] lengths = dims.clone();
        Arrays.fill(lengths, 0, mode, 1);
        lengths[mode] = Math.min(step, dims[mode] - from[mode]);
        visitor.accept(from, lengths);
        position += lengths[mode] * run;
      }
    }
  }
}
