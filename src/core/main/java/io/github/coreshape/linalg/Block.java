package io.github.coreshape.linalg;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A run of native memory. It is freed when closed, or else once it is unreachable. */
public final class Block implements AutoCloseable {
  /** A ByteBuffer spans under 2 GB, so overlapping windows start every 1 GB. */
  private static final int WINDOW_BITS = 30;

  private static final Cleaner CLEANER = Cleaner.create();
  private static final Set<Release> LIVE = ConcurrentHashMap.newKeySet();

  private final long address;
  private final ByteBuffer[] windows;
  private final Cleaner.Cleanable release;
  private boolean closed;

  /** Keeps its block reachable for as long as a native call holds it. */
  private static final class Address extends DoublePointer {
    @SuppressWarnings("UnusedVariable")
    private final Block owner;

    Address(Block owner, long at) {
      this.owner = owner;
      address = at;
    }
  }

  /** Bytes with an address of their own, as asByteBuffer does not start at a pointer's position. */
  private static final class Window extends BytePointer {
    Window(long at, long length) {
      address = at;
      limit = length;
      capacity = length;
    }
  }

  /** Frees a block once. A second caller waits, so that for both the memory is then free. */
  private static final class Release extends WeakReference<Block> implements Runnable {
    private final long bytes;
    private final Pointer memory;

    Release(Block block, long bytes, Pointer memory) {
      super(block);
      this.bytes = bytes;
      this.memory = memory;
    }

    @Override
    public synchronized void run() {
      if (LIVE.contains(this)) {
        Pointer.free(memory);
        Ledger.give(bytes);
        LIVE.remove(this);
      }
    }
  }

  private Block(Pointer memory, long bytes) {
    address = memory.address();
    windows = new ByteBuffer[(int) (bytes >> WINDOW_BITS) + 1];
    for (int i = 0; i < windows.length; i++) {
      long start = (long) i << WINDOW_BITS;
      long length = Math.max(1, Math.min(bytes - start, Integer.MAX_VALUE));
      windows[i] =
          new Window(address + start, length).asByteBuffer().order(ByteOrder.nativeOrder());
    }
    Release once = new Release(this, bytes, memory);
    LIVE.add(once);
    release = CLEANER.register(this, once);
  }

  /** Allocates a tensor's data, as zeros. The system hands out fresh pages, and so writes none. */
  public static Block data(ElementType type, long count) {
    return allocate(count * type.bytes(), bytes -> Pointer.calloc(bytes, 1));
  }

  /** Allocates doubles that are about to be overwritten. */
  public static Block doubles(long count) {
    return allocate(Math.min(count, Long.MAX_VALUE / 16) * Double.BYTES, Pointer::malloc);
  }

  private static Block allocate(long asked, LongFunction<@Nullable Pointer> allocator) {
    Natives.BLAS.require();
    long bytes = Math.max(Double.BYTES, asked);
    Ledger.take(bytes);
    Pointer memory = allocator.apply(bytes);
    if (memory == null) {
      Ledger.give(bytes);
      throw new BadInputException(
          "The system refused %s of memory: close other programs or use a smaller tensor.",
          Text.bytes((double) bytes));
    }
    return new Block(memory, bytes);
  }

  public static Block zeros(long count) {
    Block block = doubles(count);
    Pointer.memset(block.at(0), 0, count * Double.BYTES);
    return block;
  }

  /** Collects garbage, and frees dropped blocks now rather than when the cleaner gets to them. */
  public static void freeUnreachable() {
    System.gc();
    LIVE.stream().filter(release -> release.refersTo(null)).forEach(Release::run);
  }

  /** Returns the address of a double. */
  public DoublePointer at(long index) {
    checkOpen();
    return new Address(this, address + index * Double.BYTES);
  }

  /** Returns a view of at most 1 GB. The caller keeps this block reachable while using it. */
  public ByteBuffer bytes(long offset, int length) {
    return window(offset).slice(inWindow(offset), length).order(ByteOrder.nativeOrder());
  }

  /** Copies doubles out, from an index on. */
  public void get(long index, double[] values, int count) {
    get(index, values, 0, count);
  }

  /** Does the same into an array from a place on. */
  public void get(long index, double[] values, int offset, int count) {
    try {
      for (int done = 0; done < count; ) {
        int step = Math.min(count - done, 1 << (WINDOW_BITS - 4));
        bytes((index + done) * Double.BYTES, step * Double.BYTES)
            .asDoubleBuffer()
            .get(values, offset + done, step);
        done += step;
      }
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Copies doubles in, from an index on. */
  public void put(long index, double[] values, int count) {
    at(index).put(values, 0, count);
  }

  /** Returns a copy of an ND4J array whose entries of this type lie packed. */
  public static Block copyOf(INDArray packed, ElementType type) {
    Block block = data(type, packed.length());
    try {
      Pointer.memcpy(block.at(0), packed.data().addressPointer(), packed.length() * type.bytes());
    } finally {
      Reference.reachabilityFence(packed);
    }
    return block;
  }

  /** Copies doubles into a packed ND4J array of doubles, from an index on. */
  public static void put(INDArray packed, long index, double[] values, int count) {
    try {
      new DoublePointer(packed.data().addressPointer()).position(index).put(values, 0, count);
    } finally {
      Reference.reachabilityFence(packed);
    }
  }

  public double get(long index) {
    try {
      return window(index * Double.BYTES).getDouble(inWindow(index * Double.BYTES));
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Returns an entry of a block of this type. */
  public double get(ElementType type, long index) {
    try {
      return type.get(window(index * type.bytes()), inWindow(index * type.bytes()));
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  public void set(long index, double value) {
    try {
      window(index * Double.BYTES).putDouble(inWindow(index * Double.BYTES), value);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Returns an entry of a block that holds ints in the place of doubles. */
  public int getInt(long index) {
    try {
      return window(index * Integer.BYTES).getInt(inWindow(index * Integer.BYTES));
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  public void setInt(long index, int value) {
    try {
      window(index * Integer.BYTES).putInt(inWindow(index * Integer.BYTES), value);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private ByteBuffer window(long offset) {
    checkOpen();
    return windows[(int) (offset >> WINDOW_BITS)];
  }

  private static int inWindow(long offset) {
    return (int) (offset & ((1 << WINDOW_BITS) - 1));
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("This tensor was closed, and its memory is gone.");
    }
  }

  @Override
  public void close() {
    closed = true;
    release.clean();
  }
}
