package io.github.coreshape.io.stream;

import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.storage.EditedStorage;
import io.github.coreshape.storage.FileStorage;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.Storage;
import io.github.coreshape.tensor.Tensor;
import java.lang.ref.Reference;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Path;

/**
 * Tensors that take no memory, because each read makes their entries anew from what a file stores.
 * With them a reader can stream a file whose entries are packed, masked or in another order.
 */
public final class Views {
  /** Changes values in place, given the position at which the first is stored. */
  public interface Edit {
    void apply(long position, double[] values, int count);
  }

  private Views() {}

  /** Tells whether a tensor would fit in memory in this type, with room to work. */
  public static boolean fits(Tensor x, ElementType type) {
    return Ledger.fits(TensorBuilder.HEADROOM * x.size() * type.bytes());
  }

  /** Views a tensor through an edit, under the same type. */
  public static Tensor edited(Tensor x, Edit edit) {
    return edited(x, edit, x.type());
  }

  /** Views values that the type of the tensor behind them would not hold, such as scaled ones. */
  public static Tensor edited(Tensor x, Edit edit, ElementType type) {
    Storage values = new Retyped(new EditedStorage(x.array(), edit::apply), type);
    return Tensor.of(new NdArray(values, !x.array().isRowMajor(), x.dims()), x);
  }

  private record Retyped(Storage source, ElementType type) implements Storage {

    @Override
    public boolean onDisk() {
      return source.onDisk();
    }

    @Override
    public void read(long first, long stride, Matrix into) {
      source.read(first, stride, into);
    }
  }

  /**
   * Views row-major entries in a file, in which the last mode does not run fastest: each of its
   * indices has a {@code run} of entries of its own, such as one row of an image or all of it.
   */
  public static Tensor interleaved(
      Path file, long start, ElementType type, ByteOrder order, long run, long... dims) {
    FileStorage stored = FileStorage.of(file, start, type, order);
    return Tensor.of(new NdArray(new Interleaved(stored, dims[dims.length - 1], run), false, dims));
  }

  /** Does the same for the entries of a row-major tensor. */
  public static Tensor interleaved(Tensor x, long run, long... dims) {
    return Tensor.of(
        new NdArray(new Interleaved(x.array().storage(), dims[dims.length - 1], run), false, dims));
  }

  /** A stack of matrices of {@code bands} × {@code run} entries, each seen transposed. */
  private record Interleaved(Storage source, long bands, long run) implements Storage {
    /** Entries that are transposed at a time, within a core's cache. */
    private static final int STAGE = 1 << 17;

    @Override
    public ElementType type() {
      return source.type();
    }

    @Override
    public boolean onDisk() {
      return source.onDisk();
    }

    @Override
    public void read(long first, long stride, Matrix into) {
      try (Matrix stage = Matrix.empty(1, (int) Math.min(STAGE, into.columns() + 2 * bands))) {
        for (int row = 0; row < into.rows(); row++) {
          DoubleBuffer out = into.rowBytes(row).asDoubleBuffer();
          while (out.hasRemaining()) {
            append(first + row * stride + out.position(), stage, out);
          }
        }
      } finally {
        Reference.reachabilityFence(into);
      }
    }

    /** Appends entries from a position on: of several pixels, or of some bands of one pixel. */
    private void append(long position, Matrix stage, DoubleBuffer out) {
      long pixel = position / bands;
      int band = (int) (position % bands);
      long wanted = ((long) band + out.remaining() - 1) / bands + 1;
      int pixels =
          (int) Math.max(1, Math.min(Math.min(wanted, run - pixel % run), stage.columns() / bands));
      int from = pixels == 1 ? band : 0;
      int count =
          (int)
              (pixels == 1
                  ? Math.min(bands - band, Math.min(out.remaining(), stage.columns()))
                  : bands);
      source.read(
          (pixel / run * bands + from) * run + pixel % run,
          run,
          Matrix.of(stage.block(), 0, count, pixels));
      DoubleBuffer stored = stage.rowBytes(0).asDoubleBuffer();
      for (int p = 0; p < pixels; p++) {
        for (int b = p == 0 ? band - from : 0; b < count && out.hasRemaining(); b++) {
          out.put(stored.get(b * pixels + p));
        }
      }
    }

    @Override
    public void close() {
      source.close();
    }
  }
}
