package io.github.coreshape.io.array;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.Spool;
import io.github.coreshape.io.stream.Views;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Entries that lie one after another, as in .npy, NIfTI and HDF5 files. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record RawArray(ElementType type, ByteOrder order, boolean columnMajor, long[] dims) {
  private static final int RUN = 1 << 16;

  /** Turns the bytes of one entry into its value. */
  interface Decoder {
    double decode(ByteBuffer bytes, int at);
  }

  /** Fills a tensor. */
  public interface Filler {
    void fill(TensorBuilder builder) throws IOException;
  }

  private interface RunSink {
    void accept(long position, ByteBuffer run);
  }

  /** Refuses, before any memory is taken, a header that claims more bytes than can follow it. */
  void checkFits(Object file, int entryBytes, long available) {
    long needed = Dims.size(dims) * entryBytes;
    if (needed > available) {
      throw new BadInputException(
          "%s is truncated: its header claims a %s array of %s bytes, but at most %s follow, so"
              + " copy or save it again.",
          file, Text.dims(dims), Text.count(needed), Text.count(Math.max(0, available)));
    }
  }

  /** Loads the entries from byte {@code start} on, or leaves them there if they would not fit. */
  public Tensor inFile(Path file, long start) throws IOException {
    checkFits(file, type.bytes(), Files.size(file) - start);
    return TensorBuilder.fromFile(file, start, type, order, columnMajor, dims);
  }

  /** Does the same for a file that may be packed, whose entries are then always loaded. */
  Tensor read(Source source, long start) throws IOException {
    if (!source.gzipped()) {
      return inFile(source.path(), start);
    }
    checkFits(source, type.bytes(), source.mostBytes() - start);
    try (InputStream in = source.open()) {
      in.skipNBytes(start);
      return read(in);
    }
  }

  /** Reads the entries, and keeps their type. */
  Tensor read(InputStream in) throws IOException {
    return build(
        type,
        builder -> {
          copy(in, 0, Dims.size(dims), builder);
          in.read(); // At its end, a packed stream checks its checksum.
        });
  }

  /** Reads {@code count} entries into a tensor, from position {@code first} on. */
  void copy(InputStream in, long first, long count, TensorBuilder builder) throws IOException {
    forEachRun(in, count, type.bytes(), (position, run) -> builder.put(first + position, run));
  }

  /**
   * Copies a view into memory, and closes the tensor behind it. If that would not fit, the view
   * itself is returned.
   */
  static Tensor loaded(Tensor view, Tensor behind) {
    return Views.fits(view, view.type()) ? copied(view, behind) : view;
  }

  /** Copies a view into memory, or else into a temporary file, and closes the tensor behind it. */
  static Tensor copied(Tensor view, Tensor behind) {
    Tensor stored = view.array().isRowMajor() ? view : view.mirrored();
    try (behind) {
      return Spool.like(
          view,
          view.type(),
          runs -> stored.forEachRun(Narrowing.into(view.type(), ByteOrder.nativeOrder(), runs)));
    }
  }

  /** Returns all numbers in a buffer. */
  public static double[] decode(ByteBuffer bytes, ElementType type) {
    double[] numbers = new double[bytes.limit() / type.bytes()];
    Arrays.setAll(numbers, i -> type.get(bytes, i * type.bytes()));
    return numbers;
  }

  /** Reads entries that need decoding, as doubles. */
  Tensor read(InputStream in, int entryBytes, Decoder decoder) throws IOException {
    double[] values = new double[RUN];
    return build(
        ElementType.FLOAT64,
        builder -> {
          forEachRun(
              in,
              Dims.size(dims),
              entryBytes,
              (position, run) -> {
                int count = run.limit() / entryBytes;
                for (int i = 0; i < count; i++) {
                  values[i] = decoder.decode(run, i * entryBytes);
                }
                builder.put(position, values, count);
              });
          in.read(); // At its end, a packed stream checks its checksum.
        });
  }

  /** Makes a tensor of this layout, and frees it at once if filling it fails. */
  public Tensor build(ElementType stored, Filler filler) throws IOException {
    TensorBuilder builder = new TensorBuilder(stored, columnMajor, dims);
    try {
      filler.fill(builder);
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      builder.build().close();
      throw e;
    }
    return builder.build();
  }

  private void forEachRun(InputStream in, long size, int entryBytes, RunSink sink)
      throws IOException {
    byte[] bytes = new byte[(int) Math.min(size, RUN) * entryBytes];
    try (Progress progress = Progress.of("Reading", (size + RUN - 1) / RUN)) {
      for (long position = 0; position < size; position += RUN) {
        int length = (int) Math.min(RUN, size - position) * entryBytes;
        if (in.readNBytes(bytes, 0, length) < length) {
          throw new EOFException();
        }
        sink.accept(position, ByteBuffer.wrap(bytes, 0, length).order(order));
        progress.step();
      }
    }
  }
}
