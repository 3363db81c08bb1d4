package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.FileStorage;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.tensor.Tensor;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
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
          "To read %s as raw binary, give both its mode lengths and its type, as in --dims 100x200x30 --dtype float32.",
          file);
    }
    RawArray array =
        new RawArray(
            ElementType.valueOf(options.dtype().name()),
            options.byteOrder() == ReadOptions.Endian.BIG
                ? ByteOrder.BIG_ENDIAN
                : ByteOrder.LITTLE_ENDIAN,
            options.order() == ReadOptions.Order.F,
            options.dims().stream().mapToLong(Long::longValue).toArray());
    return entries(file, Objects.requireNonNullElse(options.offset(), 0L), array, true);
  }

  /**
   * Returns the entries from a byte on, and refuses a file that they do not fill exactly.
   *
   * @param load whether to load them if they fit in memory, as packed ones always are
   */
  static Tensor entries(Path file, long start, RawArray array, boolean load) throws IOException {
    ElementType type = array.type();
    long bytes = Dims.denseSize(array.dims()) * type.bytes();
    Function<String, BadInputException> refusal =
        has ->
            new BadInputException(
                "%s has %s bytes%s, but a %s array of %s takes %s: check the stated lengths, type and offset, or copy the file again.",
                file,
                has,
                start == 0 ? "" : " after the offset",
                Text.dims(array.dims()),
                type.name().toLowerCase(Locale.ROOT),
                Text.count(bytes));
    Source source = source(file, start + bytes);
    if (!source.gzipped()) {
      if (source.size() - start != bytes) {
        throw refusal.apply(Text.count(Math.max(0, source.size() - start)));
      }
      return load
          ? array.inFile(file, start)
          : Tensor.of(
              new NdArray(FileStorage.of(file, start, type, array.order()), false, array.dims()));
    }
    array.checkFits(source, type.bytes(), source.mostBytes() - start);
    try (InputStream in = source.open()) {
      in.skipNBytes(start);
      return array.build(
          builder -> {
            array.copy(in, 0, Dims.size(array.dims()), builder);
            if (in.read() >= 0) {
              throw refusal.apply("more");
            }
          });
    }
  }

  /**
   * Opens a file. Entries may start as gzip does, and packed ones may happen to keep their size. So
   * a file of the expected size counts as packed only if all of it unpacks.
   */
  private static Source source(Path file, long expectedBytes) throws IOException {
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
}
