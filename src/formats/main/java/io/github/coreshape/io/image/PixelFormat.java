package io.github.coreshape.io.image;

import io.github.coreshape.linalg.ElementType;
import java.util.Locale;

/**
 * How a page stores its pixels.
 *
 * @param colours the channels other than alpha
 * @param gaps whether samples may be marked as missing
 */
record PixelFormat(
    int height, int width, int colours, boolean alpha, ElementType stored, boolean gaps) {
  int channels() {
    return colours + (alpha ? 1 : 0);
  }

  /** Returns the type in which samples are handed on: one with a NaN if there may be gaps. */
  ElementType type() {
    if (!gaps && stored != ElementType.FLOAT16) {
      return stored;
    }
    return stored.bytes() < 4 || stored == ElementType.FLOAT32
        ? ElementType.FLOAT32
        : ElementType.FLOAT64;
  }

  int rowBytes() {
    return Math.multiplyExact(Math.multiplyExact(width, channels()), type().bytes());
  }

  /** Returns the value of an opaque pixel's alpha. */
  double opaque() {
    return stored == ElementType.UINT8 ? 0xff : stored == ElementType.UINT16 ? 0xffff : 1;
  }

  @Override
  public String toString() {
    String type = stored.name().toLowerCase(Locale.ROOT);
    return height + " high and " + width + " wide, with " + channels() + " x " + type;
  }
}
