package io.github.coreshape.io.file;

/** Reads bytes bit by bit, the highest first. */
public final class Bits {
  private final byte[] bytes;
  private long position;

  public Bits(byte[] bytes, int firstByte) {
    this.bytes = bytes;
    position = 8L * firstByte;
  }

  public long next(int count) {
    long value = 0;
    while (count > 0) {
      int left = 8 - (int) (position & 7);
      int taken = Math.min(left, count);
      value =
          value << taken | ((bytes[(int) (position >> 3)] >> (left - taken)) & ((1 << taken) - 1));
      position += taken;
      count -= taken;
    }
    return value;
  }

  /** Counts the zeros before the next one. */
  public long unary() {
    long zeros = 0;
    while (next(1) == 0) {
      zeros++;
    }
    return zeros;
  }
}
