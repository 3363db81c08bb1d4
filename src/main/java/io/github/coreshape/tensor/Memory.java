package io.github.coreshape.tensor;

import com.sun.management.OperatingSystemMXBean;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The memory that tensors may take outside the Java heap. By default that is four fifths of the
 * machine's, or of the container's, and less where that would leave the JVM under 640 MB.
 *
 * <pre>{@code
 * Memory.setLimit(1L << 30);   // from here on, an .npy file that needs more is streamed
 * }</pre>
 */
public final class Memory {
  private static final long MB = 1 << 20;
  private static final AtomicLong used = new AtomicLong();
  private static final AtomicLong nextCollection = new AtomicLong(64 * MB);
  private static volatile long chosenLimit;

  private Memory() {}

  private static final class Machine {
    static final long BYTES =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
  }

  /** Sets the limit in bytes, for the whole process; 0 brings back the default. */
  public static void setLimit(long bytes) {
    if (bytes < 0) {
      throw new BadInputException("A memory limit of %d is negative: give it in bytes.", bytes);
    }
    chosenLimit = bytes;
  }

  /** Returns the limit in bytes. */
  public static long limit() {
    // In a small container the JVM's own needs are more than a fifth.
    long machine =
        Math.max(Machine.BYTES / 4, Machine.BYTES - Math.max(Machine.BYTES / 5, 640 * MB));
    return chosenLimit > 0 ? Math.min(chosenLimit, machine) : machine;
  }

  /** Returns the bytes that tensors hold now. */
  @Internal
  public static long used() {
    return used.get();
  }

  /** Tells whether this many more bytes fit under the limit. */
  @Internal
  public static boolean fits(double bytes) {
    if (used.get() + bytes > limit() && bytes <= limit()) {
      Block.freeUnreachable();
    }
    return used.get() + bytes <= limit();
  }

  /** Refuses, with the sizes, what does not fit. {@code what} opens the sentence. */
  @Internal
  public static void require(double bytes, String what) {
    if (!fits(bytes)) {
      throw new BadInputException(
          "%s needs %s of memory, but %s of the %s allowed is free: allow more, or use a smaller"
              + " tensor or budget (a Tucker fit of an .npy file needs only a few times its own size).",
          what,
          Text.bytes(bytes),
          Text.bytes((double) Math.max(0, limit() - used.get())),
          Text.bytes((double) limit()));
    }
  }

  /** Returns how many entries one intermediate result of work on this tensor should stay under. */
  @Internal
  public static long allowance(Tensor x) {
    long share = Math.max(64 * MB, x.size() * x.storage.type().bytes() / 8);
    return Math.max(1, Math.min(share, limit() / 8) / Double.BYTES);
  }

  /**
   * Books an allocation. The garbage collector does not see native memory, so it is called here
   * whenever that has grown by half: a notebook's dropped tensors go before new ones pile up.
   */
  static void take(long bytes) {
    if (used.get() + bytes > nextCollection.get()) {
      Block.freeUnreachable();
      nextCollection.set((used.get() + bytes) / 2 * 3 + 32 * MB);
    }
    require((double) bytes, "This step");
    used.addAndGet(bytes);
  }

  static void give(long bytes) {
    nextCollection.accumulateAndGet(2 * used.addAndGet(-bytes) + 256 * MB, Math::min);
  }
}
