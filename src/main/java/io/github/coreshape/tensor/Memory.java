package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import io.github.coreshape.linalg.Ledger;

/**
 * The memory that tensors may take outside the Java heap. By default that is four fifths of the
 * machine's, or of the container's, and less where that would leave the JVM under 640 MB.
 *
 * <pre>{@code
 * Memory.setLimit(1L << 30);   // from here on, a file that needs more is streamed
 * }</pre>
 */
public final class Memory {
  private static final long MB = 1 << 20;

  private Memory() {}

  /** Sets the limit in bytes, for the whole process; 0 brings back the default. */
  public static void setLimit(long bytes) {
    if (bytes < 0) {
      throw new BadInputException("A memory limit of %d is negative: give it in bytes.", bytes);
    }
    Ledger.setLimit(bytes);
  }

  /** Returns the limit in bytes. */
  public static long limit() {
    return Ledger.limit();
  }

  /** Returns the bytes that tensors hold now. */
  @Internal
  public static long used() {
    return Ledger.used();
  }

  /** Tells whether this many more bytes fit under the limit. */
  @Internal
  public static boolean fits(double bytes) {
    return Ledger.fits(bytes);
  }

  /** Refuses, with the sizes, what does not fit. {@code what} opens the sentence. */
  @Internal
  public static void require(double bytes, String what) {
    Ledger.require(bytes, what);
  }

  /** Returns how many entries one intermediate result of work on this tensor should stay under. */
  @Internal
  public static long allowance(Tensor x) {
    return allowance(x, 64 * MB);
  }

  /** Returns the same for a result that is kept while others come and go. */
  @Internal
  public static long lastingAllowance(Tensor x) {
    return allowance(x, 32 * MB);
  }

  private static long allowance(Tensor x, long leastBytes) {
    long share = Math.max(leastBytes, x.size() * x.storage.type().bytes() / 8);
    return Math.max(1, Math.min(share, limit() / 8) / Double.BYTES);
  }
}
