package io.github.coreshape.tensor;

import java.util.Arrays;

/** The signs and scales of the slices across a mode, in a tensor of row-major doubles. */
public final class Slices {
  private Slices() {}

  /** Returns, for each slice across a mode, the sign of its entry of largest size: 1 or −1. */
  public static double[] signsOfLargest(Tensor x, int mode) {
    Unfolding unfolding = Unfolding.of(x, mode, 1);
    double[] largest = new double[unfolding.rows()];
    Entries.forEach(
        x,
        (position, values, count) -> {
          int slice = (int) (position / unfolding.run() % largest.length);
          long inRun = position % unfolding.run();
          for (int i = 0; i < count; i++) {
            // Of entries that differ only by rounding, the first decides.
            if (Math.abs(values[i]) > Math.abs(largest[slice]) * (1 + 1e-9)) {
              largest[slice] = values[i];
            }
            if (++inRun == unfolding.run()) {
              inRun = 0;
              slice = slice + 1 == largest.length ? 0 : slice + 1;
            }
          }
        });
    return Arrays.stream(largest).map(entry -> entry < 0 ? -1 : 1).toArray();
  }

  /**
   * Multiplies each slice across a mode by its factor, in place: for a tensor that is still new.
   */
  public static void scale(Tensor x, int mode, double[] factors) {
    Unfolding unfolding = Unfolding.of(x, mode, 1);
    Entries.forEach(
        x,
        (position, values, count) -> {
          int slice = (int) (position / unfolding.run() % factors.length);
          long inRun = position % unfolding.run();
          for (int i = 0; i < count; i++) {
            values[i] *= factors[slice];
            if (++inRun == unfolding.run()) {
              inRun = 0;
              slice = slice + 1 == factors.length ? 0 : slice + 1;
            }
          }
          x.block().put(x.offset + position, values, count);
        });
  }
}
