package io.github.coreshape.io.hdf5;

import io.github.coreshape.io.array.RawArray;
import io.github.coreshape.io.file.Flaw;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.compress.utils.ByteUtils;

/** The bytes of one structure, read from the start as little-endian fields. */
record Hdf5Fields(Hdf5File file, long start, ByteBuffer bytes) {
  /** The address of what does not exist, and the length of what has no limit. */
  static final long NONE = -1;

  Hdf5Fields {
    bytes = bytes.slice().order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Returns the bytes that a count of up to {@code most} is stored in. */
  static int widthOf(long most) {
    return log2(most) / Byte.SIZE + 1;
  }

  static int log2(long value) {
    return Long.SIZE - 1 - Long.numberOfLeadingZeros(value);
  }

  long number(int width) {
    Flaw.unless(width >= 0 && width <= Long.BYTES, "a field has an impossible width");
    return ByteUtils.fromLittleEndian(BlockFilters.next(bytes, width));
  }

  int u8() {
    return (int) number(1);
  }

  int u16() {
    return (int) number(2);
  }

  long u32() {
    return number(4);
  }

  long address() {
    return orNone(file.addressBytes);
  }

  long length() {
    return orNone(file.lengthBytes);
  }

  private long orNone(int width) {
    long value = number(width);
    return value == -1L >>> (Long.SIZE - Byte.SIZE * width) ? NONE : value;
  }

  /** Reads a version number, and refuses one that is newer than this reader. */
  int version(int newest, String of) {
    int version = u8();
    if (version > newest) {
      throw Flaw.unsupported("version " + version + " of HDF5's " + of);
    }
    return version;
  }

  Hdf5Fields expect(String signature) {
    Flaw.unless(text(4).equals(signature), "a structure lacks its signature " + signature);
    return this;
  }

  Hdf5Fields skip(long count) {
    buffer(count);
    return this;
  }

  /** Takes the next bytes as a structure of their own. */
  Hdf5Fields take(long count) {
    return new Hdf5Fields(file, here(), buffer(count));
  }

  /** Takes all that remains as structures of one size. */
  List<Hdf5Fields> split(int size) {
    return Stream.generate(() -> take(size))
        .limit(remaining() == 0 ? 0 : remaining() / size)
        .toList();
  }

  /** Returns the address of the next byte. */
  long here() {
    return start + bytes.position();
  }

  ByteBuffer buffer(long count) {
    int from = bytes.position();
    Objects.checkFromIndexSize(from, count, bytes.limit());
    bytes.position(from + (int) count);
    return bytes.slice(from, (int) count);
  }

  /** Reads text that fills {@code count} bytes, or ends at a zero among them. */
  String text(long count) {
    return RawArray.text(buffer(count));
  }

  /** Returns the same bytes, to be read from the start. */
  Hdf5Fields again() {
    return new Hdf5Fields(file, start, bytes.duplicate().rewind());
  }

  int remaining() {
    return bytes.remaining();
  }

  /** Checks all bytes so far against the checksum that follows them. */
  Hdf5Fields checked() {
    int found = Lookup3.hash(bytes, bytes.position());
    Flaw.unless(found == bytes.getInt(), "the checksum of a structure is wrong");
    return this;
  }

  /** Checks a structure whose last four bytes are its checksum, and returns it without them. */
  Hdf5Fields whole() {
    Hdf5Fields all = again();
    Hdf5Fields body = all.take(all.remaining() - 4L);
    all.checked();
    return body;
  }
}
