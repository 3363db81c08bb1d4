package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** A file of entries alone, which the options describe. Its size must be exactly theirs. */
public final class Raw {
  private Raw() {}

  /** Tells whether an option was given that only a raw file has use for. */
  public static boolean isAsked(ReadOptions options) {
    return !options.dims().isEmpty()
        || options.dtype() != null
        || options.byteOrder() != null
        || options.offset() != null;
  }

  public static Tensor read(Path file, ReadOptions options) throws IOException {
    if (options.dims().isEmpty() || options.dtype() == null) {
      throw new BadInputException(
          "To read %s as raw binary, give both its mode lengths and its type, as in --dims 100x200x30"
              + " --dtype float32.",
          file);
    }
    long[] dims = options.dims().stream().mapToLong(Long::longValue).toArray();
    ElementType type = ElementType.valueOf(options.dtype().name());
    ByteOrder order =
        options.byteOrder() == ReadOptions.Endian.BIG
            ? ByteOrder.BIG_ENDIAN
            : ByteOrder.LITTLE_ENDIAN;
    RawArray array = new RawArray(type, order, options.order() == ReadOptions.Order.F, dims);
    long start = options.offset() == null ? 0 : options.offset();
    long bytes = Dims.size(dims) * type.bytes();
    Source source = source(file, start + bytes);
    if (source.gzipped()) {
      return unpacked(source, start, array);
    } else if (source.size() - start != bytes) {
      throw new BadInputException(
          "%s has %s bytes%s, but a %s array of %s takes %s: check the lengths, the type and the offset.",
          file,
          Text.count(Math.max(0, source.size() - start)),
          start == 0 ? "" : " after the offset",
          Text.dims(dims),
          type.name().toLowerCase(Locale.ROOT),
          Text.count(bytes));
    }
    return array.inFile(file, start);
  }

  /**
   * Opens a file. Entries may start as gzip does, and packed ones may happen to keep their size. So
   * a file of the expected size counts as packed only if all of it unpacks.
   */
  static Source source(Path file, long expectedBytes) throws IOException {
    boolean named = file.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
    if (named || !Files.isRegularFile(file) || Files.size(file) != expectedBytes) {
      return Source.of(file);
    }
    try (InputStream stored = Files.newInputStream(file);
        InputStream in = new GZIPInputStream(stored)) {
      in.transferTo(OutputStream.nullOutputStream());
      return Source.of(file);
    } catch (ZipException | EOFException e) {
      return new Source(file, expectedBytes, false, "");
    }
  }

  /** Reads entries through gzip, and refuses bytes that are left over. */
  static Tensor unpacked(Source source, long start, RawArray array) throws IOException {
    array.checkFits(source, array.type().bytes(), source.mostBytes() - start);
    try (InputStream in = source.open()) {
      in.skipNBytes(start);
      return array.build(
          array.type(),
          builder -> {
            array.copy(in, 0, Dims.size(array.dims()), builder);
            if (in.read() >= 0) {
              throw new BadInputException(
                  "%s holds more than a %s array of %s: check the mode lengths and the type.",
                  source, Text.dims(array.dims()), array.type().name().toLowerCase(Locale.ROOT));
            }
          });
    }
  }
}
