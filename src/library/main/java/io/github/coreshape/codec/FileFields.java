package io.github.coreshape.codec;

import io.github.coreshape.io.file.Flaw;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** The plain fields of a file: an instance collects them, and the static methods read them. */
final class FileFields {
  private static final String OUT_OF_RANGE = "a field is out of range";

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  /** Adds a number that is not negative, seven bits to a byte and the lowest first. */
  FileFields number(long value) {
    long rest = value;
    for (; rest >= 0x80; rest >>= 7) {
      out.write((int) ((rest & 0x7F) | 0x80));
    }
    out.write((int) rest);
    return this;
  }

  /** Reads a number, and refuses one outside a range. */
  static int number(ByteBuffer in, long least, long most) {
    long value = 0;
    byte next = -1;
    for (int shift = 0; next < 0 && shift < 35; shift += 7) {
      next = take(in, 1).get();
      value |= (long) (next & 0x7F) << shift;
    }
    Flaw.unless(
        next >= 0 && value >= least && value <= Math.min(most, Integer.MAX_VALUE), OUT_OF_RANGE);
    return (int) value;
  }

  /** Adds the first bytes of a big-endian double. */
  FileFields real(double value, int bytes) {
    out.write(ByteBuffer.allocate(Double.BYTES).putDouble(value).array(), 0, bytes);
    return this;
  }

  /** Reads such bytes, and refuses what is negative or not finite. */
  static double real(ByteBuffer in, int bytes) {
    double value = ByteBuffer.allocate(Double.BYTES).put(take(in, bytes)).getDouble(0);
    Flaw.unless(value >= 0 && Double.isFinite(value), OUT_OF_RANGE);
    return value;
  }

  FileFields modes(List<Integer> modes) {
    number(modes.size());
    modes.forEach(this::number);
    return this;
  }

  static int[] modes(ByteBuffer in, int order) {
    int[] modes = new int[number(in, 0, order)];
    Arrays.setAll(modes, i -> number(in, 0, order - 1));
    Flaw.unless(Arrays.stream(modes).distinct().count() == modes.length, "it lists a mode twice");
    return modes;
  }

  FileFields bytes(byte[] bytes) {
    out.writeBytes(bytes);
    return this;
  }

  /** Adds bytes after their count. */
  FileFields counted(byte[] bytes) {
    return number(bytes.length).bytes(bytes);
  }

  static ByteBuffer counted(ByteBuffer in) {
    return take(in, number(in, 0, Integer.MAX_VALUE));
  }

  FileFields text(String text) {
    return counted(text.getBytes(StandardCharsets.UTF_8));
  }

  static String text(ByteBuffer in) {
    return StandardCharsets.UTF_8.decode(counted(in)).toString();
  }

  static ByteBuffer take(ByteBuffer in, int count) {
    Flaw.unless(count <= in.remaining(), "a field runs past its end");
    ByteBuffer taken = in.slice(in.position(), count);
    in.position(in.position() + count);
    return taken;
  }

  byte[] toArray() {
    return out.toByteArray();
  }
}
