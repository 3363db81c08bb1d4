package io.github.coreshape.io.image;

import io.github.coreshape.linalg.ElementType;
import java.util.Locale;

/**
 * How a page stores its pixels.
 *
 * @param colours the channels other than alpha
 */
record PixelFormat(int height, int width, int colours, boolean alpha, ElementType type) {
  int channels() {
    return colours + (alpha ? 1 : 0);
  }

  /** Returns room for the samples of one row. */
  double[] newRow() {
    return new double[Math.multiplyExact(width, channels())];
  }

  /** Returns the value of an opaque pixel's alpha. */
  double opaque() {
    return type == ElementType.UINT8 ? 0xff : type == ElementType.UINT16 ? 0xffff : 1;
  }

  @Override
  public String toString() {
    String name = type.name().toLowerCase(Locale.ROOT);
    return height + " high and " + width + " wide, with " + channels() + " x " + name;
  }
}
