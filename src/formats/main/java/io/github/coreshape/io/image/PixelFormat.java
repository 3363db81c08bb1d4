package io.github.coreshape.io.image;

import io.github.coreshape.linalg.ElementType;
import java.util.Locale;

/**
 * How a page stores its pixels.
 *
 * @param colours the channels other than alpha
 * @param type the type in which samples are handed on, which has a NaN if there may be gaps
 */
record PixelFormat(
    int height, int width, int colours, boolean alpha, ElementType stored, ElementType type) {
  int channels() {
    return colours + (alpha ? 1 : 0);
  }

  PixelFormat(int height, int width, int colours, boolean alpha, ElementType stored) {
    this(
        height,
        width,
        colours,
        alpha,
        stored,
        stored == ElementType.FLOAT16 ? ElementType.FLOAT32 : stored);
  }

  PixelFormat as(ElementType other) {
    return new PixelFormat(height, width, colours, alpha, stored, other);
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
