package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;

/** NumPy's file of one array. */
public final class Npy {
  private Npy() {}

  public static Tensor read(Source source, ReadOptions options) throws IOException {
    try (InputStream in = source.open()) {
      NpyHeader header = NpyHeader.read(in);
      if (source.gzipped() || isLongDouble(header)) {
        return read(header, in, source, source.mostBytes());
      }
      RawArray array = layout(header, source);
      Tensor x = array.inFile(source.path(), header.bytes());
      long spare = source.size() - header.bytes() - x.size() * array.type().bytes();
      if (spare > 0) {
        options.note("%s has %s bytes after its array: they were skipped.", source, spare);
      }
      return x;
    }
  }

  /** Reads the entries after a header, from a stream that held at most {@code mostBytes}. */
  static Tensor read(NpyHeader header, InputStream in, Object file, long mostBytes)
      throws IOException {
    RawArray array = layout(header, file);
    int width = Integer.parseInt(header.code().substring(1));
    array.checkFits(file, width, mostBytes - header.bytes());
    return isLongDouble(header)
        ? readLongDoubles(array, new BufferedInputStream(in), width)
        : array.read(in);
  }

  /** Writes row-major entries, which {@code runs} hands over as values that the type can hold. */
  public static void write(
      OutputStream out, ElementType type, long[] dims, Consumer<ObjIntConsumer<double[]>> runs)
      throws IOException {
    out.write(NpyHeader.of(StoredType.of(type).descr(), dims));
    runs.accept(entries(out, type));
  }

  /** Returns what writes runs of values that the type can hold, as little-endian entries. */
  static ObjIntConsumer<double[]> entries(OutputStream out, ElementType type) {
    return Narrowing.into(
        type,
        ByteOrder.LITTLE_ENDIAN,
        run -> Uncheck.run(() -> out.write(run.array(), run.arrayOffset(), run.limit())));
  }

  private static boolean isLongDouble(NpyHeader header) {
    return header.code().equals("f16") || header.code().equals("f12");
  }

  private static RawArray layout(NpyHeader header, Object file) {
    ElementType type =
        isLongDouble(header)
            ? ElementType.FLOAT64
            : StoredType.of(header).map(stored -> stored.element).orElse(null);
    if (type == null) {
      String cause =
          switch ((header.code() + "?").charAt(0)) {
            case 'c' -> "complex numbers: save x.real or abs(x)";
            case 'O' -> "pickled Python objects, which are never run: save x.astype(float)";
            case 'V' -> "a structured array: save one numeric field";
            default -> Messages.quote(header.descr()) + " entries: save an array of real numbers";
          };
      throw new BadInputException("%s holds %s instead.", file, cause);
    }
    if (header.dims().length == 0) {
      throw new BadInputException("%s holds one number, with no modes: save an array.", file);
    }
    return new RawArray(type, header.order(), header.fortranOrder(), header.dims());
  }

  /**
   * Reads the padded 80-bit numbers of x86. Other processors write other formats under the same
   * type code; these break the rule for the leading bit, or have all their bits in the padding.
   */
  private static Tensor readLongDoubles(RawArray array, InputStream in, int width)
      throws IOException {
    boolean little = array.order().equals(ByteOrder.LITTLE_ENDIAN);
    return array.build(
        builder -> {
          ByteBuffer entry = ByteBuffer.allocate(width).order(array.order());
          boolean padded = false;
          boolean foreign = false;
          for (long at = 0, count = Dims.size(array.dims()); at < count; at++) {
            IOUtils.readFully(in, entry.array());
            long fraction = entry.getLong(little ? 0 : width - 8);
            short top = entry.getShort(little ? 8 : width - 10);
            int exponent = top & 0x7fff;
            padded |= entry.getShort(little ? width - 2 : 0) != 0;
            foreign |= (exponent != 0) != (fraction < 0);
            double size =
                exponent == 0x7fff && fraction << 1 != 0
                    ? Double.NaN
                    : Math.scalb((double) ((fraction >>> 1) | (fraction & 1)), exponent - 16445);
            builder.set(at, top < 0 ? -size : size);
          }
          in.read(); // At its end, a packed stream checks its checksum.
          if (foreign || (padded && builder.build().norm() == 0)) {
            throw Flaw.unsupported(
                "long doubles in a form other than x86's", "save x.astype(float)");
          }
        });
  }
}
