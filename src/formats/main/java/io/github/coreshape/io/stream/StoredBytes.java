package io.github.coreshape.io.stream;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.Storage;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.apache.commons.io.function.Uncheck;
import org.bytedeco.javacpp.indexer.HalfIndexer;

/** The way from values to the bytes of their entries. */
public final class StoredBytes {
  /** Entries that are encoded at a time, within a core's cache. */
  private static final int RUN = 1 << 15;

  private StoredBytes() {}

  /**
   * Writes X row-major and little-endian, as a type that holds its values. Entries of that type are
   * copied by their bytes where they can be, as doubles would round integers above 2⁵³.
   */
  public static void write(Tensor x, ElementType type, OutputStream out) throws IOException {
    boolean rowMajor = Tensors.array(x).isRowMajor();
    boolean wide = type == ElementType.INT64 || type == ElementType.UINT64;
    if (wide && Tensors.array(x).isStreamed() && x.norm() >= 0x1p53) {
      throw new BadInputException("Streaming may round integers this large: allow more memory.");
    }
    if (!(Tensors.array(x).storage() instanceof Storage.InMemory memory)
        || type != x.type()
        || !(rowMajor || wide)
        || !ByteOrder.nativeOrder().equals(ByteOrder.LITTLE_ENDIAN)) {
      x.forEachRun(into(out, type));
      return;
    }
    int width = type.bytes();
    long[] dims = x.dims();
    byte[] run = new byte[RUN * width];
    for (long done = 0; done < x.size(); done += RUN) {
      int length = (int) Math.min(RUN, x.size() - done) * width;
      try {
        for (int at = 0, step = rowMajor ? length : width; at < length; at += step) {
          long[] index = Dims.index(dims, done + at / width);
          long stored = rowMajor ? done : Dims.position(Dims.reversed(dims), Dims.reversed(index));
          memory.block().bytes(stored * width, step).get(run, at, step);
        }
      } finally {
        Reference.reachabilityFence(memory);
      }
      out.write(run, 0, length);
    }
  }

  /** Returns what writes runs of values that the type can hold, as little-endian entries. */
  public static ObjIntConsumer<double[]> into(OutputStream out, ElementType type) {
    return encoder(
        type, run -> Uncheck.run(() -> out.write(run.array(), run.arrayOffset(), run.limit())));
  }

  /** Returns what fills a tensor from its start with runs of values that its type can hold. */
  public static ObjIntConsumer<double[]> into(TensorBuilder builder) {
    return encoder(builder.build().type(), builder::append);
  }

  private static ObjIntConsumer<double[]> encoder(ElementType type, Consumer<ByteBuffer> sink) {
    ByteBuffer run = ByteBuffer.allocate(RUN * type.bytes()).order(ByteOrder.LITTLE_ENDIAN);
    return (values, count) -> {
      for (int done = 0; done < count; done += RUN) {
        int length = Math.min(RUN, count - done);
        run.clear();
        if (type == ElementType.FLOAT64) {
          run.asDoubleBuffer().put(values, done, length);
        } else {
          for (int i = done; i < done + length; i++) {
            encode(run, type, values[i]);
          }
        }
        sink.accept(run.rewind().limit(length * type.bytes()));
      }
    };
  }

  /** Appends a value that the type can hold. */
  private static void encode(ByteBuffer out, ElementType type, double value) {
    switch (type) {
      case FLOAT64 -> out.putDouble(value);
      case FLOAT32 -> out.putFloat((float) value);
      case FLOAT16 -> out.putShort((short) HalfIndexer.fromFloat((float) value));
      case INT64 -> out.putLong((long) value);
      case UINT64 -> out.putLong(value < 0x1p63 ? (long) value : (long) (value / 2) << 1);
      case INT32, UINT32 -> out.putInt((int) (long) value);
      case INT16, UINT16 -> out.putShort((short) value);
      case INT8, UINT8 -> out.put((byte) value);
    }
  }
}
