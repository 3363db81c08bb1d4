package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.io.file.Hints;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;

/** NumPy's file of one array. */
@Internal
public final class Npy {
  private static final Map<String, ElementType> TYPES =
      Map.ofEntries(
          Map.entry("f8", ElementType.FLOAT64),
          Map.entry("f4", ElementType.FLOAT32),
          Map.entry("f2", ElementType.FLOAT16),
          Map.entry("i8", ElementType.INT64),
          Map.entry("i4", ElementType.INT32),
          Map.entry("i2", ElementType.INT16),
          Map.entry("i1", ElementType.INT8),
          Map.entry("u8", ElementType.UINT64),
          Map.entry("u4", ElementType.UINT32),
          Map.entry("u2", ElementType.UINT16),
          Map.entry("u1", ElementType.UINT8),
          Map.entry("b1", ElementType.UINT8));

  private Npy() {}

  public static Tensor read(Source source, Hints options) throws IOException {
    try (InputStream in = source.open()) {
      NpyHeader header = NpyHeader.read(in, source);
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
    return isLongDouble(header) ? readLongDoubles(array, in, width, file) : array.read(in);
  }

  /** Writes row-major entries, which {@code runs} hands over as values that the type can hold. */
  public static void write(
      OutputStream out, ElementType type, long[] dims, Consumer<ObjIntConsumer<double[]>> runs)
      throws IOException {
    char kind = type.name().toLowerCase(Locale.ROOT).charAt(0);
    out.write(NpyHeader.of((type.bytes() == 1 ? "|" : "<") + kind + type.bytes(), dims));
    runs.accept(
        Narrowing.into(
            type,
            ByteOrder.LITTLE_ENDIAN,
            run -> {
              try {
                out.write(run.array(), run.arrayOffset(), run.limit());
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            }));
  }

  private static boolean isLongDouble(NpyHeader header) {
    return header.code().equals("f16") || header.code().equals("f12");
  }

  private static RawArray layout(NpyHeader header, Object file) {
    ElementType type = isLongDouble(header) ? ElementType.FLOAT64 : TYPES.get(header.code());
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
  private static Tensor readLongDoubles(RawArray array, InputStream in, int width, Object file)
      throws IOException {
    boolean little = array.order().equals(ByteOrder.LITTLE_ENDIAN);
    boolean[] padded = {false};
    boolean[] foreign = {false};
    Tensor x =
        array.read(
            in,
            width,
            (bytes, at) -> {
              long fraction = bytes.getLong(little ? at : at + width - 8);
              short top = bytes.getShort(little ? at + 8 : at + width - 10);
              int exponent = top & 0x7fff;
              padded[0] |= bytes.getShort(little ? at + width - 2 : at) != 0;
              foreign[0] |= (exponent != 0) != (fraction < 0);
              double size =
                  exponent == 0x7fff && fraction << 1 != 0
                      ? Double.NaN
                      : Math.scalb((double) ((fraction >>> 1) | (fraction & 1)), exponent - 16445);
              return top < 0 ? -size : size;
            });
    if (foreign[0] || (padded[0] && x.norm() == 0)) {
      x.close();
      throw new BadInputException(
          "%s holds long doubles in a form other than x86's: save x.astype(float) instead.", file);
    }
    return x;
  }
}
