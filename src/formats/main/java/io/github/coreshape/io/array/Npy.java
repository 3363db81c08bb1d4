package io.github.coreshape.io.array;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.AtomicFiles.Content;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.io.stream.StoredBytes;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.apache.commons.io.IOUtils;

/** NumPy's file of one array. */
public final class Npy {

  private Npy() {}

  public static Tensor read(Source source, ReadOptions options) throws IOException {
    try (InputStream in = source.open()) {
      NpyHeader header = NpyHeader.read(in);
      if (source.gzipped() || header.isLongDouble()) {
        return read(header, in);
      }
      Tensor x = header.layout().inFile(source.path(), header.bytes());
      long spare = source.size() - header.bytes() - x.size() * x.type().bytes();
      if (spare > 0) {
        options.note("%s has %s bytes after its array: they were skipped.", source, spare);
      }
      return x;
    }
  }

  /** Reads the entries after a header. */
  static Tensor read(NpyHeader header, InputStream in) throws IOException {
    return header.isLongDouble()
        ? longDoubles(header, IOUtils.buffer(in))
        : header.layout().read(in);
  }

  /**
   * Reads the padded 80-bit numbers of x86. Other processors write other formats under the same
   * type code; these break the rule for the leading bit, or have all their bits in the padding.
   */
  private static Tensor longDoubles(NpyHeader header, InputStream in) throws IOException {
    RawArray array = header.layout();
    int width = Integer.parseInt(header.code().substring(1));
    TensorBuilder builder = new TensorBuilder(array.type(), array.columnMajor(), array.dims());
    ByteBuffer entry = ByteBuffer.allocate(width).order(array.order());
    boolean little = array.order().equals(ByteOrder.LITTLE_ENDIAN);
    boolean padded = false;
    boolean foreign = false;
    for (long at = 0, count = builder.build().size(); at < count; at++) {
      IOUtils.readFully(in, entry.array(), entry.arrayOffset(), width);
      long fraction = entry.getLong(little ? 0 : width - 8);
      short top = entry.getShort(little ? 8 : width - 10);
      int exponent = top & 0x7fff;
      padded |= entry.getShort(little ? width - 2 : 0) != 0;
      foreign |= (exponent != 0) != (fraction < 0);
      double size = Math.scalb((double) ((fraction >>> 1) | (fraction & 1)), exponent - 16445);
      boolean isNaN = exponent == 0x7fff && fraction << 1 != 0;
      builder.set(at, isNaN ? Double.NaN : Math.copySign(size, top));
    }
    IOUtils.consume(in); // At its end, a packed stream checks its checksum.
    if (foreign || (padded && builder.build().norm() == 0)) {
      throw Flaw.unsupported("long doubles in a form other than x86's", "save x.astype(float)");
    }
    return builder.build();
  }

  /** Returns what writes a file, given what writes its entries, little-endian and row-major. */
  public static Content of(StoredType type, long[] dims, Content entries) {
    return out -> {
      out.write(NpyHeader.of(type.descr(), dims));
      entries.writeTo(out);
    };
  }

  /** Does the same for entries that {@code runs} hands over as values that the type can hold. */
  public static Content of(ElementType type, long[] dims, Consumer<ObjIntConsumer<double[]>> runs) {
    return of(StoredType.of(type), dims, out -> runs.accept(StoredBytes.into(out, type)));
  }
}
