package io.github.coreshape.linalg;

import com.sun.management.OperatingSystemMXBean;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicLong;

/** The account of native memory: how much is held, and how much may be. */
public final class Ledger {
  private static final long MB = 1 << 20;
  private static final AtomicLong used = new AtomicLong();
  private static final AtomicLong nextCollection = new AtomicLong(64 * MB);
  private static volatile long chosenLimit;

  private Ledger() {}

  private static final class Machine {
    static final long BYTES =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
  }

  /** Sets the limit in bytes; 0 brings back the default. */
  public static void setLimit(long bytes) {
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
  public static long used() {
    return used.get();
  }

  /** Tells whether this many more bytes fit under the limit. */
  public static boolean fits(double bytes) {
    if (used.get() + bytes > limit() && bytes <= limit()) {
      Block.freeUnreachable();
    }
    return used.get() + bytes <= limit();
  }

  /** Refuses, with the sizes, what does not fit. {@code what} opens the sentence. */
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
