package io.github.coreshape.codec;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.file.Flaw;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A binary range coder: a bit that had the chance p takes log₂(1/p) bits of the stream. Writing and
 * reading share one method, so that each model is written once.
 */
abstract sealed class BitCoder {
  /** Chances are counted in this many parts. */
  static final int CERTAIN = 1 << 16;

  /** The range is counted in 32 bits, so its product with a chance fits a long. */
  private static final long FULL_RANGE = 0xFFFFFFFFL;

  /** Below this the top byte of the range is free, and one more byte goes out or comes in. */
  private static final long LEAST_RANGE = 1 << 24;

  long range = FULL_RANGE;

  /** Writes the given bit, or reads one, and returns it. The chance is that of a 1. */
  abstract boolean bit(boolean given, int chance);

  /** Writes or reads the lowest bits of a number, the highest of them first, at even chances. */
  final long evenBits(long given, int count) {
    long value = 0;
    for (int i = count - 1; i >= 0; i--) {
      value = 2 * value + (bit(((given >> i) & 1) != 0, CERTAIN / 2) ? 1 : 0);
    }
    return value;
  }

  static final class Writer extends BitCoder {
    /** What one Java array holds, less room for a file's other fields. */
    private static final int MOST_BYTES = 2_000_000_000;

    private byte[] bytes = new byte[256];
    private int size;
    private long low;

    @Override
    boolean bit(boolean given, int chance) {
      long cut = (range * chance) >> 16;
      low += given ? 0 : cut;
      range = given ? cut : range - cut;
      while (range < LEAST_RANGE) {
        shiftOut();
      }
      return given;
    }

    private void shiftOut() {
      if (low > FULL_RANGE) {
        int carried = size;
        do {
          bytes[--carried]++;
        } while (bytes[carried] == 0);
      }
      if (size == MOST_BYTES) {
        throw new BadInputException(
            "A compact fit holds up to 2 GB: allow a larger error, or save a plain fit.");
      } else if (size == bytes.length) {
        bytes = Arrays.copyOf(bytes, (int) Math.min(2L * size, MOST_BYTES));
      }
      bytes[size++] = (byte) (low >> 24);
      low = (low & (LEAST_RANGE - 1)) << 8;
      range <<= 8;
    }

    /** Returns a writer that goes on from here by itself. */
    Writer copy() {
      Writer copy = new Writer();
      copy.bytes = bytes.clone();
      copy.size = size;
      copy.low = low;
      copy.range = range;
      return copy;
    }

    /** Ends the stream with one byte, which the reader pads with zeros. */
    byte[] finish() {
      low += LEAST_RANGE - 1;
      shiftOut();
      return Arrays.copyOf(bytes, size);
    }
  }

  static final class Reader extends BitCoder {

    /** The reader looks four bytes ahead, and the writer ends with only one of them. */
    private static final int PADDING = 3;

    private final ByteBuffer stream;
    private int padded;
    private long code;

    Reader(ByteBuffer stream) {
      this.stream = stream;
      for (int i = 0; i <= PADDING; i++) {
        shiftIn();
      }
      Flaw.unless(code < range, "its stream starts with an impossible code");
    }

    @Override
    boolean bit(boolean ignored, int chance) {
      long cut = (range * chance) >> 16;
      boolean bit = code < cut;
      code -= bit ? 0 : cut;
      range = bit ? cut : range - cut;
      while (range < LEAST_RANGE) {
        shiftIn();
        range <<= 8;
      }
      return bit;
    }

    private void shiftIn() {
      Flaw.unless(stream.hasRemaining() || ++padded <= PADDING, "its stream ends too early");
      code = (code << 8) | (stream.hasRemaining() ? stream.get() & 0xFF : 0);
    }

    void checkEnd() {
      Flaw.unless(padded == PADDING, "its stream goes on after the last number");
    }
  }
}
