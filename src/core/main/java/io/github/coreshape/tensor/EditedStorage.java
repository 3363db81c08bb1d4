package io.github.coreshape.tensor;

import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Matrix;
import java.lang.ref.Reference;
import java.nio.DoubleBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The entries of another tensor, changed as they are read. It takes no memory, so it serves a file
 * that is streamed as well as a tensor in memory.
 *
 * @param edit changes values in place, given the position at which the first is stored
 */
record EditedStorage(Tensor source, Entries.Visitor edit) implements Storage {
  /** Entries that stay in a core's cache while they are edited. */
  private static final int STAGE = 1 << 12;

  EditedStorage {
    Sparse.requireEveryEntry(source, "Masking, centring or scaling");
  }

  /** Views a tensor through an edit. Closing the view leaves the tensor open. */
  static Tensor view(Tensor x, Entries.Visitor edit) {
    return new Tensor(new EditedStorage(x, edit), 0, x.columnMajor, x.dims(), x.labels());
  }

  @Override
  public ElementType type() {
    return source.storage.type();
  }

  @Override
  public @Nullable Block doubles() {
    return null;
  }

  @Override
  public boolean onDisk() {
    return source.isOnDisk();
  }

  @Override
  public void read(long first, long stride, Matrix into) {
    source.storage.read(source.offset + first, stride, into);
    double[] values = new double[Math.min(STAGE, into.columns())];
    try {
      for (int row = 0; row < into.rows(); row++) {
        DoubleBuffer entries = into.rowBytes(row).asDoubleBuffer();
        for (int done = 0; done < into.columns(); done += STAGE) {
          int count = Math.min(STAGE, into.columns() - done);
          entries.get(done, values, 0, count);
          edit.visit(first + row * stride + done, values, count);
          entries.put(done, values, 0, count);
        }
      }
    } finally {
      Reference.reachabilityFence(into);
    }
  }

  @Override
  public void close() {}
}
