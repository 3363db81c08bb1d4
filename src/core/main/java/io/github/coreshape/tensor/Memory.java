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
}
