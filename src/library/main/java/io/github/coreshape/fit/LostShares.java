package io.github.coreshape.fit;

import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/**
 * For each shape r inside a core: the share of ‖X‖² in the core's entries that lie beyond r. A
 * truncated HOSVD drops just those, so a few running sums hold the errors of all truncations.
 *
 * <p>An entry is counted at the first mode n in which it lies beyond r. Nothing is subtracted, so a
 * tiny error is as precise as a large one, even beside an offset that holds nearly all of the norm.
 */
public final class LostShares implements AutoCloseable {
  /** From this length on, a run is added faster by a call of BLAS than on the heap. */
  private static final int LONG_RUN = 256;

  private final long[] dims;

  /** For each mode n, by the ranks up to Rₙ: the entries that are counted at n. */
  private final Tensor[] counted;

  /** Sums the squares of a core's entries, as shares of the squared {@code norm}. */
  public LostShares(Tensor core, double norm) {
    dims = core.dims();
    counted = new Tensor[dims.length];
    Tensor squares = Tensors.empty(dims);
    Block all = Tensors.array(squares).block();
    Tensors.array(core)
        .forEach(
            (position, values, count) -> {
              for (int i = 0; i < count; i++) {
                values[i] = norm == 0 ? 0 : (values[i] / norm) * (values[i] / norm);
              }
              all.put(position, values, count);
            });
    for (int mode = dims.length - 1; mode >= 0; mode--) {
      counted[mode] = squares;
      squares = sumBeyond(squares);
      for (int earlier = 0; earlier < mode; earlier++) {
        sumUpTo(counted[mode], earlier);
      }
    }
    squares.close();
  }

  /** Replaces each entry by the sum of those after it in the last mode, and returns the totals. */
  private static Tensor sumBeyond(Tensor x) {
    double[] fiber = new double[(int) x.dim(x.order() - 1)];
    Tensor totals = Tensors.empty(Dims.without(x.dims(), x.order() - 1));
    for (long at = 0; at < totals.size(); at++) {
      Tensors.array(x).block().get(at * fiber.length, fiber, fiber.length);
      double sum = 0;
      for (int i = fiber.length - 1; i >= 0; i--) {
        double entry = fiber[i];
        fiber[i] = sum;
        sum += entry;
      }
      Tensors.array(x).block().put(at * fiber.length, fiber, fiber.length);
      Tensors.array(totals).block().set(at, sum);
    }
    return totals;
  }

  /** Replaces each entry by the sum of those up to it in one mode. */
  private static void sumUpTo(Tensor x, int mode) {
    Block all = Tensors.array(x).block();
    int stride =
        Math.toIntExact(Arrays.stream(x.dims(), mode + 1, x.order()).reduce(1, (a, b) -> a * b));
    long slice = stride * x.dim(mode);
    double[] run = new double[stride < LONG_RUN ? (int) slice : 0];
    for (long start = 0; start < x.size(); start += slice) {
      if (stride < LONG_RUN) {
        all.get(start, run, run.length);
        for (int at = stride; at < run.length; at++) {
          run[at] += run[at - stride];
        }
        all.put(start, run, run.length);
      } else {
        for (long at = start + stride; at < start + slice; at += stride) {
          Blas.add(1, Matrix.of(all, at - stride, 1, stride), Matrix.of(all, at, 1, stride));
        }
      }
    }
    Progress.check();
  }

  /** Returns the share that these ranks drop from the core. */
  public double at(int[] ranks) {
    double lost = 0;
    long position = 0;
    for (int mode = 0; mode < dims.length; mode++) {
      position = position * dims[mode] + ranks[mode] - 1;
      lost += Tensors.array(counted[mode]).block().get(position);
    }
    return lost;
  }

  @Override
  public void close() {
    Arrays.stream(counted).forEach(Tensor::close);
  }
}
