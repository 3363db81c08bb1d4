package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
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
  public static long used() {
    return Ledger.used();
  }

  /** Tells whether this many more bytes fit under the limit. */
  public static boolean fits(double bytes) {
    return Ledger.fits(bytes);
  }

  /** Refuses, with the sizes, what does not fit. {@code what} opens the sentence. */
  public static void require(double bytes, String what) {
    Ledger.require(bytes, what);
  }

  /** Returns how many entries one intermediate result of work on this tensor should stay under. */
  public static long allowance(Tensor x) {
    // The products of a sparse tensor are dense, and so are larger beside it.
    return entries(
        Math.min(Math.max(64 * MB, x.isSparse() ? bytes(x) : bytes(x) / 8), limit() / 8));
  }

  /**
   * Returns the same for a projection that stands in for the tensor, and saves passes over it. One
   * of a file stays small however large that is.
   */
  public static long forAProjection(Tensor x) {
    long share = x.isOnDisk() ? 128 * MB : Math.max(32 * MB, bytes(x) / 8);
    return entries(Math.min(share, limit() / (x.isOnDisk() ? 4 : 8)));
  }

  /** Returns the bytes of the stored entries, which in a sparse tensor have a position each. */
  public static long bytes(Tensor x) {
    return x.storedEntries() * (x.isSparse() ? EntryList.BYTES : x.storage.type().bytes());
  }

  private static long entries(long bytes) {
    return Math.max(1, bytes / Double.BYTES);
  }
}
