package io.github.coreshape.tensor;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Matrix;

/**
 * For each shape r inside a core: the share of ‖X‖² in the core's entries up to r. A truncated
 * HOSVD keeps just those entries, so this one N-dimensional prefix sum holds the errors of all of
 * them.
 */
@Internal
public final class KeptShares implements AutoCloseable {
  /** From this length on, a run is added faster by a call of BLAS than on the heap. */
  private static final int LONG_RUN = 256;

  private final long[] dims;
  private final Tensor sums;

  /** Sums the squares of a core's entries, as shares of the squared {@code norm}. */
  public KeptShares(Tensor core, double norm) {
    dims = core.dims();
    sums = Tensor.empty(dims);
    Block all = sums.block();
    Entries.forEach(
        core,
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            values[i] = norm == 0 ? 0 : (values[i] / norm) * (values[i] / norm);
          }
          all.put(position, values, count);
        });
    long block = core.size();
    for (long length : dims) {
      int stride = Math.toIntExact(block / length);
      double[] run = new double[stride < LONG_RUN ? (int) block : 0];
      for (long start = 0; start < core.size(); start += block) {
        if (stride < LONG_RUN) {
          all.get(start, run, run.length);
          for (int at = stride; at < run.length; at++) {
            run[at] += run[at - stride];
          }
          all.put(start, run, run.length);
        } else {
          for (long at = start + stride; at < start + block; at += stride) {
            Blas.add(1, Matrix.of(all, at - stride, 1, stride), Matrix.of(all, at, 1, stride));
          }
        }
      }
      block = stride;
      Progress.check();
    }
  }

  /** Returns the share that these ranks keep. */
  public double at(int[] ranks) {
    long position = 0;
    for (int mode = 0; mode < dims.length; mode++) {
      position = position * dims[mode] + ranks[mode] - 1;
    }
    return sums.block().get(position);
  }

  @Override
  public void close() {
    sums.close();
  }
}
