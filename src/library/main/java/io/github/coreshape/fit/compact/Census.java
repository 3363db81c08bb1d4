package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.Fibres;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * How many entries of each size the slices of a core have, so that a step can be judged without
 * reading the core again. A mode that is not counted by slice has one tally for all.
 */
final class Census {
  /** A size is the exponent of an entry over the core's norm, with three bits after it. */
  private static final int DROPPED_BITS = 49;

  /** Eight sizes for each of 64 octaves, which reach below the finest step. */
  private static final int SIZES = 8 * 64;

  private static final long SMALLEST = (Double.doubleToLongBits(2) >> DROPPED_BITS) - SIZES;

  private final long[][] counts;
  private final double norm;

  Census(Tensor core, IntPredicate bySlice) {
    norm = Math.max(core.norm(), Double.MIN_NORMAL);
    long[] dims = core.dims();
    int last = dims.length - 1;
    int[] strides = new int[dims.length];
    Arrays.setAll(strides, mode -> bySlice.test(mode) ? SIZES : 0);
    counts = new long[dims.length][];
    Arrays.setAll(counts, n -> new long[Math.toIntExact(SIZES + strides[n] * (dims[n] - 1))]);
    int[] index = new int[last];
    int[] sizes = new int[(int) dims[last]];
    Fibres.forEach(
        core,
        1 / norm,
        row -> {
          for (int k = 0; k < row.length; k++) {
            long size = (Double.doubleToRawLongBits(Math.abs(row[k])) >> DROPPED_BITS) - SMALLEST;
            sizes[k] = Math.max(0, (int) size);
          }
          count(sizes, counts[last], 0, strides[last]);
          for (int mode = 0; mode < last; mode++) {
            count(sizes, counts[mode], index[mode] * strides[mode], 0);
          }
          for (int mode = last - 1; mode >= 0 && ++index[mode] == dims[mode]; mode--) {
            index[mode] = 0;
          }
        });
  }

  private static void count(int[] sizes, long[] into, int first, int stride) {
    for (int k = 0; k < sizes.length; k++) {
      into[first + k * stride + sizes[k]]++;
    }
  }

  /** Sums up the slices of a mode at a step. */
  Tally tally(int mode, double step) {
    Tally tally = new Tally(counts[mode].length / SIZES);
    for (int at = 0; at < counts[mode].length; at++) {
      if (counts[mode][at] > 0 && at % SIZES > 0) {
        long middle = (2 * (SMALLEST + at % SIZES) + 1) << (DROPPED_BITS - 1);
        double value = Double.longBitsToDouble(middle) * (norm / step);
        tally.add(at / SIZES, value, (double) counts[mode][at]);
      }
    }
    return tally;
  }
}
