package io.github.coreshape.storage;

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
    long[] steps = new long[order.length];
    long step = 1;
    for (int n = order.length - 1; n >= 0; n--) {
      steps[order[n]] = step;
      step *= x.dim(order[n]);
    }
    return new Strides(x, steps, 0);
  }

  /**
   * Pairs a box of X with a row-major array that is repeated along its modes of length 1.
   *
   * @param corner the index in X of the box's first entry
   */
  public static Strides broadcast(NdArray box, long[] corner, long[] small) {
    long[] steps = new long[small.length];
    long step = 1;
    long origin = 0;
    for (int n = small.length - 1; n >= 0; n--) {
      steps[n] = small[n] == 1 ? 0 : step;
      origin += corner[n] * steps[n];
      step *= small[n];
    }
    return new Strides(box, steps, origin);
  }

  /** Does the same for all of X. */
  public static Strides broadcast(NdArray x, long[] small) {
    return broadcast(x, new long[small.length], small);
  }

  /** Returns the partners of some entries as they are stored, from a position on. */
  public long[] partners(long position, int count) {
    long[] partners = new long[count];
    long[] index = Dims.index(lengths, position);
    long at = origin + IntStream.range(0, index.length).mapToLong(n -> index[n] * steps[n]).sum();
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
}
