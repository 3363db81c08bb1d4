package io.github.coreshape.result;

import io.github.coreshape.linalg.Block;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.lang.ref.Reference;
import java.util.Arrays;

/**
 * Pairs the entries of a box with those of a row-major tensor that is repeated along its modes of
 * length 1, as NumPy broadcasts it.
 */
final class Broadcast {
  /** Takes entries {@code from} to {@code to}, whose partners are at, at + step, and so on. */
  interface Run {
    void visit(int from, int to, long at, long step);
  }

  /** Shorter runs are quicker to copy entry by entry. */
  private static final int WORTH_A_VIEW = 16;

  private final long[] lengths;
  private final long[] steps;
  private final long origin;

  /**
   * Pairs a box with the small tensor.
   *
   * @param corner the index of the box's first entry in the large tensor
   * @param box a tensor with the lengths and the layout of the box
   */
  Broadcast(long[] small, long[] corner, Tensor box) {
    int order = small.length;
    long[] strides = new long[order];
    long stride = 1;
    long first = 0;
    for (int mode = order - 1; mode >= 0; mode--) {
      strides[mode] = small[mode] == 1 ? 0 : stride;
      first += corner[mode] * strides[mode];
      stride *= small[mode];
    }
    origin = first;
    // Neighbouring modes that step as one are joined, which makes the runs long.
    long[] joinedLengths = new long[order];
    long[] joinedSteps = new long[order];
    joinedLengths[0] = 1;
    int last = 0;
    for (int place = 0; place < order; place++) {
      int mode = !box.array().isRowMajor() ? order - 1 - place : place;
      long length = box.dim(mode);
      if (length > 1) {
        boolean joins = joinedLengths[last] == 1 || joinedSteps[last] == strides[mode] * length;
        last += joins ? 0 : 1;
        joinedLengths[last] = joins ? joinedLengths[last] * length : length;
        joinedSteps[last] = strides[mode];
      }
    }
    lengths = Arrays.copyOf(joinedLengths, last + 1);
    steps = Arrays.copyOf(joinedSteps, last + 1);
  }

  /** Pairs all of a tensor. */
  Broadcast(long[] small, Tensor x) {
    this(small, new long[small.length], x);
  }

  /** Returns the partners of {@code count} entries of the box, from a position on. */
  double[] partners(Block small, long position, int count) {
    double[] partners = new double[count];
    try {
      walk(
          position,
          count,
          (from, to, at, step) -> {
            if (step == 0) {
              Arrays.fill(partners, from, to, small.get(at));
            } else if (step == 1 && to - from >= WORTH_A_VIEW) {
              small
                  .bytes(at * Double.BYTES, (to - from) * Double.BYTES)
                  .asDoubleBuffer()
                  .get(partners, from, to - from);
            } else {
              for (int i = from; i < to; i++) {
                partners[i] = small.get(at + (i - from) * step);
              }
            }
          });
    } finally {
      Reference.reachabilityFence(small);
    }
    return partners;
  }

  /** Visits {@code count} entries of the box as they are stored, from a position on. */
  void walk(long position, int count, Run run) {
    int last = lengths.length - 1;
    long[] index = Dims.index(lengths, position);
    for (int done = 0; done < count; ) {
      long at = origin;
      for (int mode = 0; mode <= last; mode++) {
        at += index[mode] * steps[mode];
      }
      int end = done + (int) Math.min(count - done, lengths[last] - index[last]);
      run.visit(done, end, at, steps[last]);
      done = end;
      index[last] = 0;
      for (int mode = last - 1; mode >= 0 && ++index[mode] == lengths[mode]; mode--) {
        index[mode] = 0;
      }
    }
  }
}
