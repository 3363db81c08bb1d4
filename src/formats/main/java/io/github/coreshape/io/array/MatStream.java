package io.github.coreshape.io.array;

import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.commons.io.IOUtils;

/** Reads the tagged elements of one variable in a MATLAB file, which may be compressed. */
final class MatStream implements Closeable {
  static final int MATRIX = 14;
  private static final int COMPRESSED = 15;

  private static final int TAG_BYTES = 8;
  private static final int BUFFER = 1 << 16;
  private static final int MOST_HEADER_BYTES = 1 << 24;

  /** An element whose data lies from {@code start} on. The next one starts at {@code end}. */
  record Tag(int code, long bytes, long start, long end) {
    ElementType type() {
      return switch (code) {
        case 1 -> ElementType.INT8;
        case 2 -> ElementType.UINT8;
        case 3 -> ElementType.INT16;
        case 4 -> ElementType.UINT16;
        case 5 -> ElementType.INT32;
        case 6 -> ElementType.UINT32;
        case 7 -> ElementType.FLOAT32;
        case 9 -> ElementType.FLOAT64;
        case 12 -> ElementType.INT64;
        case 13 -> ElementType.UINT64;
        default -> throw Flaw.damage("numbers are stored in no known type");
      };
    }
  }

  private final Source source;
  private final long offset;
  private final ByteOrder order;

  /** The variable's element in the file, whose positions count from {@code offset}. */
  final Tag outer;

  private final Inflater inflater = new Inflater();
  private InputStream in;
  private long position;

  /** Opens the variable at an offset. Its matrix is the first element, compressed or not. */
  MatStream(Source source, long offset) throws IOException {
    this.source = source;
    this.offset = offset;
    order = source.start().startsWith("IM", 126) ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    in = source.open();
    try {
      in.skipNBytes(offset);
      in.mark(TAG_BYTES);
      outer = tag();
      position = 0;
      if (outer.code == COMPRESSED) {
        in = new BufferedInputStream(new InflaterInputStream(in, inflater, BUFFER));
      } else {
        in.reset();
      }
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Reads a tag. Up to four bytes of data may share its eight bytes. */
  Tag tag() throws IOException {
    long start = position;
    int first = bytes(4).getInt();
    if (first >>> 16 != 0) {
      Flaw.unless(first >>> 16 <= 4, "a small element is too long");
      return new Tag(first & 0xffff, first >>> 16, position, start + TAG_BYTES);
    }
    long bytes = Integer.toUnsignedLong(bytes(4).getInt());
    return new Tag(first, bytes, position, position + bytes + (-bytes & 7));
  }

  /** Reads a whole element that is part of a header. */
  ByteBuffer element() throws IOException {
    Tag tag = tag();
    Flaw.unless(tag.bytes <= MOST_HEADER_BYTES, "a header is too long");
    ByteBuffer data = bytes((int) tag.bytes);
    at(tag.end);
    return data;
  }

  /** Moves forward to a position, and returns the bytes from there on. */
  InputStream at(long target) throws IOException {
    Flaw.unless(target >= position, "an element runs past its end");
    in.skipNBytes(target - position);
    position = target;
    return in;
  }

  /** Reads the numbers of an element that was passed, even after this stream is closed. */
  Tensor numbers(Tag tag, ElementType type, long... dims) throws IOException {
    Flaw.unless(Dims.size(dims) * type.bytes() == tag.bytes, "its size does not fit its modes");
    RawArray array = new RawArray(type, order, true, dims);
    if (outer.code != COMPRESSED) {
      return array.inFile(source.path(), offset + tag.start);
    }
    try (MatStream again = new MatStream(source, offset)) {
      return array.read(again.at(tag.start));
    }
  }

  private ByteBuffer bytes(int count) throws IOException {
    position += count;
    return ByteBuffer.wrap(IOUtils.toByteArray(in, count)).order(order);
  }

  @Override
  public void close() throws IOException {
    inflater.end();
    in.close();
  }
}
