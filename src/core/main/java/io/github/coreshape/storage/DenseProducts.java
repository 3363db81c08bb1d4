package io.github.coreshape.storage;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.Scratch;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Products of a tensor with a matrix in each of several modes. The modes go in the cheapest order,
 * and slab by slab where an intermediate result would be large. The result is always a new tensor.
 */
final class DenseProducts {
  /** Where thin slabs cost little, intermediate results stay under this, and malloc reuses them. */
  private static final long SLAB = 1 << 20;

  private DenseProducts() {}

  /** Returns X ×ₙ Aₙ over the given modes. */
  static NdArray apply(NdArray x, Map<Integer, Matrix> matrices) {
    if (x.columnMajor) {
      Map<Integer, Matrix> mirrored = new HashMap<>();
      matrices.forEach((mode, matrix) -> mirrored.put(x.order() - 1 - mode, matrix));
      try (NdArray result = apply(x.mirrored(), mirrored)) {
        return result.mirrored().copy();
      }
    }
    if (matrices.isEmpty()) {
      return x.copy();
    }
    long[] dims = dims(x, matrices);
    x.requireEveryEntry("A product of a tensor with missing values");
    // By an exchange argument, the cheapest order is by what a product shrinks over what it costs.
    List<Integer> modes = new ArrayList<>(matrices.keySet());
    modes.sort(
        Comparator.<Integer>comparingDouble(
                n -> ((double) dims[n] / x.dim(n) - 1) / (2 * dims[n] + x.gathering(n)))
            .thenComparing(Comparator.naturalOrder()));
    long first = x.size() / x.dim(modes.get(0)) * dims[modes.get(0)];
    int leading = IntStream.range(0, x.order()).filter(n -> x.dim(n) > 1).findFirst().orElse(0);
    boolean cheap = !matrices.containsKey(leading); // Else the slabs' results must be added up.
    long most = Math.min(x.allowance(), cheap ? SLAB : 8 * Math.max(SLAB, Dims.size(dims)));
    if (first > Math.max(most, Dims.size(dims))) {
      long step = (long) (x.dim(leading) * ((double) most / first) / 2);
      return bySlabs(x, matrices, dims, leading, Math.max(1, step));
    }
    NdArray result = x;
    for (int mode : modes) {
      NdArray next = times(result, mode, requireNonNull(matrices.get(mode)));
      if (mode != modes.get(0)) {
        result.close();
      }
      result = next;
    }
    return result;
  }

  /** Returns the lengths of a product. */
  static long[] dims(NdArray x, Map<Integer, Matrix> matrices) {
    long[] dims = x.dims();
    matrices.forEach((mode, matrix) -> dims[mode] = matrix.rows());
    return dims;
  }

  /** Cuts the first long mode into slabs, whose results add up if it is contracted. */
  private static NdArray bySlabs(
      NdArray x, Map<Integer, Matrix> matrices, long[] dims, int mode, long step) {
    long length = x.dim(mode);
    Matrix matrix = matrices.get(mode);
    NdArray result =
        matrix == null ? NdArray.empty(dims) : NdArray.owning(Block.zeros(Dims.size(dims)), dims);
    Unfolding whole = Unfolding.of(result, mode, 1);
    for (long from = 0; from < length; from += step) {
      int count = (int) Math.min(step, length - from);
      Map<Integer, Matrix> ofSlab = new HashMap<>(matrices);
      if (matrix != null) {
        ofSlab.put(mode, matrix.columns((int) from, count));
      }
      try (NdArray part = apply(x.slab(mode, from, count), ofSlab)) {
        int size = Math.toIntExact(part.size() / whole.slices());
        long start = matrix == null ? from * whole.run() : 0;
        Cores.split(
            1,
            whole.slices(),
            (unused, slice) -> {
              Matrix term = Matrix.of(part.block(), slice * size, 1, size);
              Matrix into =
                  Matrix.of(result.block(), slice * whole.rows() * whole.run() + start, 1, size);
              if (matrix == null) {
                Blas.copy(term, into);
              } else {
                Blas.add(1, term, into);
              }
            });
      }
    }
    return result;
  }

  /** Returns X ×ₙ A for a row-major X: the tensor whose unfolding is A X₍ₙ₎. */
  private static NdArray times(NdArray x, int mode, Matrix a) {
    long[] dims = x.dims();
    dims[mode] = a.rows();
    NdArray result = NdArray.empty(dims);
    Unfolding out = Unfolding.of(result, mode, 1);
    Panels panels = Panels.of(x, mode);
    if (panels.isTransposed()) {
      try (Matrix transposed = panels.times(a.transposed())) {
        Matrix view = out.view(0, a.rows(), 0, panels.rows());
        if (view == null) {
          out.scatter(transposed.transposed(), 0);
        } else {
          Blas.copy(transposed.transposed(), view);
        }
      }
      return result;
    }
    panels.forEach(
        2.0 * a.rows(),
        (part, column, panel, scratch) -> {
          Matrix view = out.view(0, a.rows(), column, panel.columns());
          Matrix product =
              view != null ? view : scratch.matrix(Scratch.Use.RESULT, a.rows(), panel.columns());
          Blas.multiply(a, panel, 0, product);
          if (view == null) {
            out.scatter(product, column);
          }
        });
    return result;
  }
}
