package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Dtype;
import io.github.coreshape.io.ReadOptions.Endian;
import io.github.coreshape.io.ReadOptions.Order;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.zip.ZipException;
import org.apache.commons.io.IOUtils;

/** Entries that lie one after another, as in raw, .npy, NIfTI and HDF5 files. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record RawArray(ElementType type, ByteOrder order, boolean columnMajor, long[] dims) {
  private static final int RUN = 1 << 16;

  /** Tells whether an option was given that only a raw file has use for. */
  public static boolean isAsked(ReadOptions options) {
    return !options.dims().isEmpty()
        || options.choice(Dtype.class) != null
        || options.choice(Endian.class) != null
        || options.offset() != null;
  }

  /** Reads a file of entries alone, which the options describe. */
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
    return array.read(array.open(file, start), start);
  }

  /** Opens a file, and refuses it unless the entries fill it exactly from a byte on. */
  Source open(Path file, long start) throws IOException {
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
    long needed = Dims.denseSize(dims) * type.bytes();
    if (size - start != needed) {
      throw new BadInputException(
          "%s has %s bytes of entries, but a %s array of %s takes %s: check the stated lengths, type and offset, or copy the file again.",
          file,
          Text.count(Math.max(0, size - start)),
          Text.dims(dims),
          type.name().toLowerCase(Locale.ROOT),
          Text.count(needed));
    }
    return source;
  }

  /** Loads the entries from byte {@code start} on, or leaves them there if they would not fit. */
  public Tensor inFile(Path file, long start) throws IOException {
    long needed = Dims.denseSize(dims) * type.bytes();
    long available = Math.max(0, Files.size(file) - start);
    if (needed > available) {
      throw Flaw.damage(
          "it is truncated: its header claims a %s array of %s bytes, but %s follow"
              .formatted(Text.dims(dims), Text.count(needed), Text.count(available)));
    }
    return TensorBuilder.fromFile(file, start, type, order, columnMajor, dims);
  }

  /** Does the same for a file that may be packed, whose entries are then always loaded. */
  Tensor read(Source source, long start) throws IOException {
    if (!source.gzipped()) {
      return inFile(source.path(), start);
    }
    try (InputStream in = source.open()) {
      in.skipNBytes(start);
      return read(in);
    }
  }

  /** Reads the entries, and keeps their type. */
  Tensor read(InputStream in) throws IOException {
    TensorBuilder builder = new TensorBuilder(type, columnMajor, dims);
    copy(in, Dims.size(dims), builder);
    IOUtils.consume(in); // At its end, a packed stream checks its checksum.
    return builder.build();
  }

  /** Appends so many entries to a tensor. */
  void copy(InputStream in, long count, TensorBuilder builder) throws IOException {
    byte[] bytes = new byte[(int) Math.min(count, RUN) * type.bytes()];
    try (Progress progress = Progress.of("Reading", (count + RUN - 1) / RUN)) {
      for (long done = 0; done < count; done += RUN) {
        int length = (int) Math.min(RUN, count - done) * type.bytes();
        IOUtils.readFully(in, bytes, 0, length);
        builder.append(ByteBuffer.wrap(bytes, 0, length).order(order));
        progress.step();
      }
    }
  }

  /** Returns the text in a buffer, which ends at a zero if there is one. */
  public static String text(ByteBuffer bytes) {
    int end = 0;
    while (end < bytes.limit() && bytes.get(end) != 0) {
      end++;
    }
    return StandardCharsets.UTF_8.decode(bytes.slice(0, end)).toString();
  }

  /** Returns all numbers in a buffer. */
  public static double[] decode(ByteBuffer bytes, ElementType type) {
    double[] numbers = new double[bytes.limit() / type.bytes()];
    Arrays.setAll(numbers, i -> type.get(bytes, i * type.bytes()));
    return numbers;
  }
}
