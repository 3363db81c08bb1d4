package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.file.Bits;
import io.github.coreshape.io.file.Flaw;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The scale-offset filter, which stores each entry's distance from the chunk's minimum in as few
 * bits as the largest needs. Floats are first rounded to some decimal places. The code of all ones
 * stands for the fill value, if there is one.
 */
final class ScaleOffset {
  private static final int HEADER_BYTES = 21;

  // What each of the settings holds.
  private static final int METHOD = 0;
  private static final int PLACES = 1;
  private static final int COUNT = 2;
  private static final int IS_FLOAT = 3;
  private static final int WIDTH = 4;
  private static final int IS_BIG_ENDIAN = 6;
  private static final int HAS_FILL = 7;
  private static final int FILL = 8;

  private ScaleOffset() {}

  static byte[] decode(byte[] chunk, int[] settings, int most) {
    int width = BlockFilters.size(settings[WIDTH], Long.BYTES);
    boolean real = settings[IS_FLOAT] == 1;
    if (real && settings[METHOD] != 0) {
      throw Flaw.unsupported("the scale-offset filter with a binary scale");
    } else if (!real && settings[PLACES] == Byte.SIZE * width) {
      return chunk;
    }
    ByteBuffer header = ByteBuffer.wrap(chunk).order(ByteOrder.LITTLE_ENDIAN);
    int bits = header.getInt(0);
    long least = header.getLong(5);
    long fill = Integer.toUnsignedLong(settings[FILL]) | (long) settings[FILL + 1] << 32;
    Flaw.unless(bits >= 0 && bits <= Byte.SIZE * width, "a chunk has too many bits for its type");
    double scale = Math.pow(10, settings[PLACES]);
    Bits in = new Bits(chunk, HEADER_BYTES);
    byte[] out = new byte[BlockFilters.size((long) settings[COUNT] * width, most)];
    for (int at = 0; at < out.length; at += width) {
      long code = in.next(bits);
      long entry;
      if (bits == Byte.SIZE * width) { // Nothing was saved: these are the entry's own bytes.
        entry = Long.reverseBytes(code << (Long.SIZE - bits));
      } else if (settings[HAS_FILL] == 1 && code == (1L << bits) - 1) {
        entry = fill;
      } else if (!real) {
        entry = code + least;
      } else if (width == Float.BYTES) {
        float value = (float) code / (float) scale + Float.intBitsToFloat((int) least);
        entry = Float.floatToRawIntBits(value);
      } else {
        entry = Double.doubleToRawLongBits((double) code / scale + Double.longBitsToDouble(least));
      }
      for (int b = 0; b < width; b++) {
        out[at + (settings[IS_BIG_ENDIAN] == 1 ? width - 1 - b : b)] = (byte) (entry >>> (8 * b));
      }
    }
    return out;
  }
}
