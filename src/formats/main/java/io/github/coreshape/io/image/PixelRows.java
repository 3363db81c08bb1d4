package io.github.coreshape.io.image;

import java.awt.image.Raster;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.IntBinaryOperator;

/** The rows of a page from the top, with the samples of each pixel together. */
interface PixelRows {
  /** Returns the next row, which the caller may change until it asks for another. */
  double[] next() throws IOException;

  /**
   * Replaces the first sample of each pixel with its entry in a palette, and keeps any others.
   *
   * @param levels the palette's values for each channel
   */
  default PixelRows lookedUp(int[][] levels, PixelFormat result) {
    double[] row = result.newRow();
    return () -> {
      double[] stored = next();
      int samples = stored.length / result.width();
      for (int from = 0, to = 0; from < stored.length; from++) {
        if (from % samples > 0) {
          row[to++] = stored[from];
          continue;
        }
        for (int[] channel : levels) {
          row[to++] = channel[(int) stored[from]];
        }
      }
      return row;
    };
  }

  /** Returns the channels of a palette, given each one's byte for a code. Grey has only one. */
  static int[][] palette(int size, IntBinaryOperator level) {
    int[][] rgb = new int[3][size];
    for (int at = 0; at < 3 * size; at++) {
      rgb[at / size][at % size] = level.applyAsInt(at / size, at % size) & 0xff;
    }
    return Arrays.equals(rgb[0], rgb[1]) && Arrays.equals(rgb[0], rgb[2])
        ? new int[][] {rgb[0]}
        : rgb;
  }

  static PixelRows of(Raster raster) {
    int[] samples = new int[raster.getWidth() * raster.getNumBands()];
    double[] row = new double[samples.length];
    int[] y = {0};
    return () -> {
      raster.getPixels(0, y[0]++, raster.getWidth(), 1, samples);
      Arrays.setAll(row, at -> samples[at]);
      return row;
    };
  }
}
