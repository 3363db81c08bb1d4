package io.github.coreshape.linalg;

import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.Locale;
import org.nd4j.linalg.api.buffer.DataType;

/**
 * How entries are stored. They stay this narrow in memory and widen to doubles slab by slab.
 * Compact files hold a type as its place in this list.
 */
public enum ElementType {
  FLOAT64(8),
  FLOAT32(4),
  FLOAT16(2),
  INT64(8),
  INT32(4),
  INT16(2),
  INT8(1),
  UINT64(8),
  UINT32(4),
  UINT16(2),
  UINT8(1);

  private final int bytes;

  ElementType(int bytes) {
    this.bytes = bytes;
  }

  /** Returns the size of one entry. */
  public int bytes() {
    return bytes;
  }

  public DataType inNd4j() {
    return DataType.fromNumpy(name().toLowerCase(Locale.ROOT));
  }

  /** Fills {@code out} from index 0 to its limit with the entries at the start of {@code in}. */
  public void widen(ByteBuffer in, DoubleBuffer out) {
    int count = out.limit();
    // The common types have loops of their own, which the compiler keeps free of branches.
    switch (this) {
      case FLOAT64 ->
          out.put(0, in.slice(0, 8 * count).order(in.order()).asDoubleBuffer(), 0, count);
      case FLOAT32 -> {
        for (int i = 0; i < count; i++) {
          out.put(i, in.getFloat(4 * i));
        }
      }
      case UINT16 -> {
        for (int i = 0; i < count; i++) {
          out.put(i, in.getChar(2 * i));
        }
      }
      case UINT8 -> {
        for (int i = 0; i < count; i++) {
          out.put(i, in.get(i) & 0xff);
        }
      }
      default -> {
        for (int i = 0; i < count; i++) {
          out.put(i, get(in, bytes * i));
        }
      }
    }
  }

  /** Returns the entry at a byte offset. */
  public double get(ByteBuffer in, int at) {
    return switch (this) {
      case FLOAT64 -> in.getDouble(at);
      case FLOAT32 -> in.getFloat(at);
      case FLOAT16 -> half(in.getChar(at));
      case INT64 -> (double) in.getLong(at);
      case INT32 -> in.getInt(at);
      case INT16 -> in.getShort(at);
      case INT8 -> in.get(at);
      case UINT64 -> (in.getLong(at) >>> 32) * 0x1p32 + (in.getLong(at) & 0xffffffffL);
      case UINT32 -> (double) Integer.toUnsignedLong(in.getInt(at));
      case UINT16 -> in.getChar(at);
      case UINT8 -> in.get(at) & 0xff;
    };
  }

  private static double half(int bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    double magnitude =
        switch (exponent) {
          case 0 -> fraction * 0x1p-24;
          case 0x1f -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
          default -> Math.scalb((double) (0x400 + fraction), exponent - 25);
        };
    return bits < 0x8000 ? magnitude : -magnitude;
  }
}
