package io.github.coreshape.storage;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Gives each entry of an array a partner in another: the one at origin + Σₙ indexₙ · stepₙ. That
 * covers a change in the order of the modes, and NumPy's broadcasting.
 */
public final class Strides {
  // Both go from the mode whose index runs slowest to the one whose index runs fastest.
  private final long[] lengths;
  private final long[] steps;
  private final long origin;

  private Strides(NdArray x, long[] steps, long origin) {
    lengths = Dims.select(x.dims(), x.modesAsStored());
    this.steps = Dims.select(steps, x.modesAsStored());
    this.origin = origin;
  }

  /** Pairs X with the row-major array whose mode n is X's mode {@code order[n]}. */
  static Strides permuted(NdArray x, int[] order) {
    return new Strides(x, Dims.steps(x.dims(), order), 0);
  }

  /**
   * Pairs a box of X with a row-major array that is repeated along its modes of length 1.
   *
   * @param corner the index in X of the box's first entry
   */
  public static Strides broadcast(NdArray box, long[] corner, long[] small) {
    long[] steps = Dims.steps(small, IntStream.range(0, small.length).toArray());
    Arrays.setAll(steps, n -> small[n] == 1 ? 0 : steps[n]);
    return new Strides(box, steps, dot(corner, steps));
  }

  /** Does the same for all of X. */
  public static Strides broadcast(NdArray x, long[] small) {
    return broadcast(x, new long[small.length], small);
  }

  /** Returns the partners of some entries as they are stored, from a position on. */
  public long[] partners(long position, int count) {
    long[] partners = new long[count];
    long[] index = Dims.index(lengths, position);
    long at = origin + dot(index, steps);
    for (int i = 0; i < count; i++) {
      partners[i] = at;
      int mode = index.length - 1;
      for (; mode > 0 && index[mode] == lengths[mode] - 1; mode--) {
        at -= index[mode] * steps[mode];
        index[mode] = 0;
      }
      index[mode]++;
      at += steps[mode];
    }
    return partners;
  }

  private static long dot(long[] index, long[] steps) {
    return IntStream.range(0, index.length).mapToLong(n -> index[n] * steps[n]).sum();
  }
}
