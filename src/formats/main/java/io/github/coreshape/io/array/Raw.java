package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Dtype;
import io.github.coreshape.io.ReadOptions.Endian;
import io.github.coreshape.io.ReadOptions.Order;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.zip.ZipException;
import org.apache.commons.io.IOUtils;

/** A file of entries alone, which the options describe. Its size must be exactly theirs. */
public final class Raw {
  private Raw() {}

  /** Tells whether an option was given that only a raw file has use for. */
  public static boolean isAsked(ReadOptions options) {
    return !options.dims().isEmpty()
        || options.choice(Dtype.class) != null
        || options.choice(Endian.class) != null
        || options.offset() != null;
  }

  public static Tensor read(Path file, ReadOptions options) throws IOException {
    Dtype dtype = options.choice(Dtype.class);
    if (options.dims().isEmpty() || dtype == null) {
      throw new BadInputException(
          "To read %s as raw binary, give both its mode lengths and its type, as in --dims 100x200x30 --dtype float32.",
          file);
    }
    ElementType type = ElementType.valueOf(dtype.name());
    boolean big = options.has(Endian.BIG);
    ByteOrder order = big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    long[] dims = options.dims().stream().mapToLong(Long::longValue).toArray();
    RawArray array = new RawArray(type, order, options.has(Order.F), dims);
    long start = Objects.requireNonNullElse(options.offset(), 0L);
    return array.read(open(file, start, array), start);
  }

  /** Opens a file, and refuses it unless the entries fill it exactly from a byte on. */
  static Source open(Path file, long start, RawArray array) throws IOException {
    Source source;
    long size;
    // Entries may start as gzip does, so a file counts as packed only if all of it unpacks.
    try {
      source = Source.of(file);
      try (InputStream in = source.open()) {
        size = source.gzipped() ? IOUtils.consume(in) : source.size();
      }
    } catch (ZipException | EOFException e) {
      size = Files.size(file);
      source = new Source(file, size, false, "");
    }
    long needed = Dims.denseSize(array.dims()) * array.type().bytes();
    if (size - start != needed) {
      throw new BadInputException(
          "%s has %s bytes of entries, but a %s array of %s takes %s: check the stated lengths, type and offset, or copy the file again.",
          file,
          Text.count(Math.max(0, size - start)),
          Text.dims(array.dims()),
          array.type().name().toLowerCase(Locale.ROOT),
          Text.count(needed));
    }
    return source;
  }
}
