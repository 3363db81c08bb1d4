package io.github.coreshape.storage;

import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Matrix;
import java.lang.ref.Reference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where a tensor's entries lie, one after another: in memory or in a file. */
public interface Storage {
  ElementType type();

  /** Returns the entries where BLAS can use them as they lie, else null. */
  default @Nullable Block doubles() {
    return null;
  }

  /**
   * Fills a row-major matrix, whose rows are under 1 GB each: row i takes the entries from {@code
   * first + i * stride} on.
   */
  void read(long first, long stride, Matrix into);

  /** Tells whether each read goes to a file. */
  default boolean onDisk() {
    return false;
  }

  /** Frees what this storage itself holds. */
  default void close() {}

  /** Entries in native memory. */
  record InMemory(Block block, ElementType type) implements Storage {
    @Override
    public @Nullable Block doubles() {
      return type == ElementType.FLOAT64 ? block : null;
    }

    @Override
    public void read(long first, long stride, Matrix into) {
      int size = type.bytes();
      if (into.columns() == 1) {
        IntStream.range(0, into.rows())
            .forEach(row -> into.set(row, 0, block.get(type, first + row * stride)));
        return;
      }
      try {
        for (int row = 0; row < into.rows(); row++) {
          type.widen(
              block.bytes((first + row * stride) * size, into.columns() * size),
              into.rowBytes(row).asDoubleBuffer());
        }
      } finally {
        Reference.reachabilityFence(block);
      }
    }

    @Override
    public void close() {
      block.close();
    }
  }
}
