package io.github.coreshape.io.stream;

import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.FileStorage;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Storage;
import io.github.coreshape.tensor.Tensor;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Objects;

/**
 * A tensor that is being filled, by a file reader for one. Entries start at 0, and positions count
 * them in the order in which they are stored. What would not fit in memory is refused at once.
 */
public final class TensorBuilder {
  /** A fit needs about this multiple of its tensor's memory. */
  private static final double HEADROOM = 1.35;

  private static final int CHUNK = 1 << 20;

  private final ElementType type;
  private final Block block;
  private final Tensor tensor;
  private long appended;

  /** Starts a tensor; with {@code columnMajor}, its first index runs fastest. */
  public TensorBuilder(ElementType type, boolean columnMajor, long... dims) {
    this.type = type;
    tensor = Tensor.of(NdArray.zeros(type, columnMajor, dims));
    block = ((Storage.InMemory) Tensors.array(tensor).storage()).block();
  }

  /** Starts a row-major tensor of doubles that is a step of a computation, not a user's data. */
  public static TensorBuilder scratch(long... dims) {
    return new TensorBuilder(ElementType.FLOAT64, false, dims);
  }

  /**
   * Returns the tensor whose entries lie in a file from byte {@code start} on. It is loaded if it
   * fits in memory with room to work, and else stays in the file and is streamed. The caller has
   * checked that the file is long enough.
   */
  public static Tensor fromFile(
      Path file, long start, ElementType type, ByteOrder order, boolean columnMajor, long... dims) {
    long size = Dims.denseSize(dims);
    FileStorage storage = FileStorage.of(file, start, type, order);
    if (!fits(size, type)) {
      return Tensor.of(new NdArray(storage, columnMajor, dims));
    }
    TensorBuilder builder = new TensorBuilder(type, columnMajor, dims);
    long chunks = (size + CHUNK - 1) / CHUNK;
    Cores.split(
        Cores.parts(chunks, 8.0 * size),
        chunks,
        (part, chunk) -> {
          ByteBuffer into = builder.bytes(chunk * CHUNK, Math.min(CHUNK, size - chunk * CHUNK));
          storage.readRaw(chunk * CHUNK, into);
          builder.toNativeOrder(into, order);
        });
    return builder.build();
  }

  /** Copies the remaining bytes, under 1 GB of whole entries in the buffer's byte order. */
  public void put(long position, ByteBuffer entries) {
    ByteBuffer into = bytes(position, entries.remaining() / type.bytes());
    try {
      toNativeOrder(into.put(entries), entries.order());
    } finally {
      Reference.reachabilityFence(block);
    }
  }

  /** Does the same for the entries after those that were appended before. */
  public void append(ByteBuffer entries) {
    appended += entries.remaining() / type.bytes();
    put(appended - entries.remaining() / type.bytes(), entries);
  }

  /** Tells whether so many entries would fit in memory, with room to work. */
  static boolean fits(long size, ElementType type) {
    return Ledger.fits(HEADROOM * size * type.bytes());
  }

  /** Copies the first {@code count} values into a tensor of doubles. */
  public void put(long position, double[] values, int count) {
    Objects.checkFromIndexSize(position, count, tensor.size());
    Objects.checkFromIndexSize(0, count, values.length);
    Tensors.array(tensor).block().put(position, values, count);
  }

  /** Sets one entry of a tensor of doubles. */
  public void set(long position, double value) {
    Tensors.array(tensor).block().set(Objects.checkIndex(position, tensor.size()), value);
  }

  /** Returns the tensor, in this builder's memory: nothing may be written afterwards. */
  public Tensor build() {
    return tensor;
  }

  private ByteBuffer bytes(long position, long count) {
    Objects.checkFromIndexSize(position, count, tensor.size());
    return block.bytes(position * type.bytes(), (int) count * type.bytes());
  }

  private void toNativeOrder(ByteBuffer bytes, ByteOrder order) {
    if (order.equals(ByteOrder.nativeOrder()) || type.bytes() == 1) {
      return;
    }
    for (int at = 0; at < bytes.limit(); at += type.bytes()) {
      switch (type.bytes()) {
        case 2 -> bytes.putShort(at, Short.reverseBytes(bytes.getShort(at)));
        case 4 -> bytes.putInt(at, Integer.reverseBytes(bytes.getInt(at)));
        default -> bytes.putLong(at, Long.reverseBytes(bytes.getLong(at)));
      }
    }
  }
}
