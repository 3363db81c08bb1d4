package io.github.coreshape.multilinear;

import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.storage.Boxes;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.ObjIntConsumer;

/** Walks a decomposition's tensor in slabs, so that the whole is never in memory. */
public final class Slabs {
  private Slabs() {}

  /** Hands over a box of X̂, last index fastest, as runs at the start of a reused array. */
  public static void runs(
      Decomposition decomposition, long[] corner, long[] sides, ObjIntConsumer<double[]> consumer) {
    forEachBox(
        "Rebuilding",
        sides,
        (from, lengths) -> {
          Arrays.setAll(from, n -> corner[n] + from[n]);
          try (Tensor slab = decomposition.box(from, lengths)) {
            slab.forEachRun(consumer);
          }
        });
  }

  /** Returns the RRE from the residual. */
  public static double rre(Decomposition decomposition, Tensor x) {
    Dims.checkSame(decomposition.dims(), x.dims());
    x.checkFinite();
    double[] residual = {0};
    pairs(
        decomposition,
        x,
        (original, slab) -> {
          Matrix difference = Matrix.of(Tensors.array(slab).block(), 0, 1, (int) slab.size());
          Cores.split(1, 1, (part, item) -> Blas.add(-1, Tensors.matrix(original), difference));
          residual[0] = Math.hypot(residual[0], slab.norm());
        });
    return residual[0] == 0 ? 0 : Math.pow(residual[0] / x.norm(), 2);
  }

  /**
   * Hands over X, a run at a time as one row, with the same slab of X̂, in the order in which X is
   * stored. Both are freed after the visit.
   */
  public static void pairs(
      Decomposition decomposition, Tensor x, BiConsumer<Tensor, Tensor> visitor) {
    Tensors.array(x).requireEveryEntry("A residual");
    int[] order = Tensors.array(x).modesAsStored(); // It is its own inverse.
    long[] dims = Dims.select(x.dims(), order);
    forEachBox(
        "Measuring the error",
        dims,
        (from, lengths) -> {
          try (Tensor box =
                  decomposition.box(Dims.select(from, order), Dims.select(lengths, order));
              Tensor slab = Tensor.of(Tensors.array(box).inOrder(order));
              Tensor original = Tensors.empty(1, slab.size())) {
            Tensors.array(x).read(Dims.position(dims, from), 0, Tensors.matrix(original));
            visitor.accept(original, slab);
          }
        });
  }

  /** Visits boxes that follow one another in row-major order. */
  private static void forEachBox(String task, long[] dims, BiConsumer<long[], long[]> visitor) {
    long most = Math.max(1, Math.min(1 << 21, Memory.limit() / 128));

    try (Progress progress = Progress.of(task, Boxes.count(dims, most))) {
      Boxes.forEach(
          dims,
          most,
          (from, lengths) -> {
            visitor.accept(from, lengths);
            progress.step();
          });
    }
  }
}
