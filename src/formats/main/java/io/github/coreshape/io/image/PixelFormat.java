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

  /** Returns this format with room for the channels of another too. */
  PixelFormat withChannelsOf(PixelFormat other) {
    return new PixelFormat(
        height, width, Math.max(colours, other.colours), alpha || other.alpha, type);
  }

  /** Returns a row in this format: with colour for grey, and with alpha if it lacks that. */
  double[] widened(double[] row, PixelFormat from) {
    if (equals(from)) {
      return row;
    }
    double[] out = newRow();
    for (int at = 0, next = 0; at < row.length; at += from.channels()) {
      for (int colour = 0; colour < colours; colour++) {
        out[next++] = row[at + Math.min(colour, from.colours - 1)];
      }
      if (alpha) {
        out[next++] = from.alpha ? row[at + from.colours] : opaque();
      }
    }
    return out;
  }

  @Override
  public String toString() {
    String name = type.name().toLowerCase(Locale.ROOT);
    return height + " high and " + width + " wide, with " + channels() + " x " + name;
  }
}
