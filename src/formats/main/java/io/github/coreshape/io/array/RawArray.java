package io.github.coreshape.io.array;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.commons.io.IOUtils;

/** Entries that lie one after another, as in .npy, NIfTI and HDF5 files. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record RawArray(ElementType type, ByteOrder order, boolean columnMajor, long[] dims) {
  private static final int RUN = 1 << 16;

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
