package io.github.coreshape.multilinear;

import io.github.coreshape.storage.Entries;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/** The signs and scales of the slices across a mode, in a tensor of row-major doubles. */
public final class Slices {
  /** Sees the value at one place of a run, and the slice that it lies in. */
  public interface Visitor {
    void visit(int slice, double[] values, int at);
  }

  private Slices() {}

  /** Returns, for each slice across a mode, the sign of its entry of largest size: 1 or −1. */
  public static double[] signsOfLargest(Tensor x, int mode) {
    double[] largest = new double[(int) x.dim(mode)];
    forEach(
        x,
        mode,
        (slice, values, at) -> {
          // Of entries that differ only by rounding, the first decides.
          if (Math.abs(values[at]) > Math.abs(largest[slice]) * (1 + 1e-9)) {
            largest[slice] = values[at];
          }
        });
    return Arrays.stream(largest).map(entry -> entry < 0 ? -1 : 1).toArray();
  }

  /**
   * Multiplies each slice across a mode by its factor, in place: for a tensor that is still new.
   */
  public static void scale(Tensor x, int mode, double[] factors) {
    Tensors.array(x).edit(bySlice(x, mode, (slice, values, at) -> values[at] *= factors[slice]));
  }

  /** Visits all entries in their order. */
  public static void forEach(Tensor x, int mode, Visitor visitor) {
    Tensors.array(x).forEach(bySlice(x, mode, visitor));
  }

  private static Entries.Visitor bySlice(Tensor x, int mode, Visitor visitor) {
    long run = Arrays.stream(x.dims(), mode + 1, x.order()).reduce(1, (a, b) -> a * b);
    long length = x.dim(mode);
    return (position, values, count) -> {
      int slice = (int) (position / run % length);
      long inRun = position % run;
      for (int at = 0; at < count; at++) {
        visitor.visit(slice, values, at);
        if (++inRun == run) {
          inRun = 0;
          slice = slice + 1 == length ? 0 : slice + 1;
        }
      }
    };
  }
}
