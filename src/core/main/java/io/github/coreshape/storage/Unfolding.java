package io.github.coreshape.storage;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.linalg.Scratch;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The unfolding X₍ₙ₎ of a row-major tensor, read where the tensor lies.
 *
 * <p>The tensor is {@code slices} matrices of {@code rows} × {@code run} entries, one after
 * another, and the unfolding is those matrices side by side. A part of it is a plain view if the
 * entries are doubles in memory and it lies in one slice (or the run is 1). Any other part is
 * gathered into a buffer: that groups thin slices, widens narrow entries and reads files.
 *
 * @param scale a factor on every entry, which keeps the squares of extreme values in range
 */
record Unfolding(NdArray x, int mode, long slices, int rows, long run, double scale) {
  /** A column-major tensor is read as its mirror image, which only reorders the columns. */
  static Unfolding of(NdArray x, int mode, double scale) {
    if (x.columnMajor) {
      return of(x.mirrored(), x.order() - 1 - mode, scale);
    }
    long slices = Arrays.stream(x.dims(), 0, mode).reduce(1, ShapeSpace::times);
    long run = Arrays.stream(x.dims(), mode + 1, x.order()).reduce(1, ShapeSpace::times);
    return new Unfolding(x, mode, slices, (int) x.dim(mode), run, scale);
  }

  long columns() {
    return ShapeSpace.times(slices, run);
  }

  /** Returns a part of the unfolding, as a view or in the scratch. */
  Matrix part(int row, int height, long column, int width, Scratch scratch) {
    Matrix view = scale == 1 ? view(row, height, column, width) : null;
    if (view != null) {
      return view;
    }
    Matrix part = gather(row, height, column, width, scratch);
    if (scale != 1) {
      Blas.copy(part, scale, part);
    }
    return part;
  }

  /** Returns a part of the unfolding as a view, or null where that cannot be. */
  @Nullable Matrix view(int row, int height, long column, int width) {
    Block block = x.storage.doubles();
    if (block == null || run > Integer.MAX_VALUE) {
      return null;
    }
    if (run == 1) {
      return new Matrix(block, offset(row, column), height, width, rows, true);
    }
    return column % run + width <= run
        ? new Matrix(block, offset(row, column), height, width, (int) run, false)
        : null;
  }

  /** Writes whole slices, from this column on, into a tensor of doubles. */
  void scatter(Matrix part, long column) {
    regroup(
        Matrix.of(x.block(), offset(0, column), part.columns() / (int) run, (int) (rows * run)),
        part,
        false);
  }

  /**
   * Copies between slices, one in each row of {@code slices}, and the same slices side by side. It
   * goes by slice or by row of the unfolding, whichever takes fewer calls.
   */
  private void regroup(Matrix slices, Matrix sideBySide, boolean gathering) {
    int length = (int) run;
    boolean bySlice = slices.rows() <= sideBySide.rows();
    for (int i = 0; i < (bySlice ? slices.rows() : sideBySide.rows()); i++) {
      Matrix stored =
          bySlice
              ? Matrix.of(slices.block(), slices.rows(i, 1).offset(), sideBySide.rows(), length)
              : slices.columns(i * length, length);
      Matrix grouped =
          bySlice
              ? sideBySide.columns(i * length, length)
              : Matrix.of(
                  sideBySide.block(), sideBySide.rows(i, 1).offset(), slices.rows(), length);
      Blas.copy(gathering ? stored : grouped, gathering ? grouped : stored);
    }
  }

  private Matrix gather(int row, int height, long column, int width, Scratch scratch) {
    if (run == 1) {
      Matrix transposed = scratch.matrix(Scratch.Use.PANEL, width, height);
      read(offset(row, column), rows, transposed);
      return transposed.transposed();
    }
    Matrix part = scratch.matrix(Scratch.Use.PANEL, height, width);
    if (column % run == 0 && width % run == 0 && run < width && rows * run <= Integer.MAX_VALUE) {
      regroup(slices(row, height, column, (int) (width / run), scratch), part, true);
      return part;
    }
    for (int done = 0; done < width; ) {
      long at = column + done;
      int length = (int) Math.min(width - done, run - at % run);
      Matrix source = view(row, height, at, length);
      if (source == null) {
        read(offset(row, at), run, part.columns(done, length));
      } else {
        Blas.copy(source, part.columns(done, length));
      }
      done += length;
    }
    return part;
  }

  /** Returns some rows of whole slices, each slice as one row. */
  private Matrix slices(int row, int height, long column, int count, Scratch scratch) {
    Block block = x.storage.doubles();
    int length = (int) (height * run);
    if (block != null) {
      return new Matrix(block, offset(row, column), count, length, (int) (rows * run), false);
    }
    Matrix staged = scratch.matrix(Scratch.Use.STAGE, count, length);
    read(offset(row, column), rows * run, staged);
    return staged;
  }

  /** Reads rows, as one long row where they adjoin. */
  private void read(long first, long stride, Matrix into) {
    long count = (long) into.rows() * into.columns();
    boolean adjoin = stride == into.columns() && into.stride() == stride && count < 1 << 27;
    x.storage.read(
        first, stride, adjoin ? Matrix.of(into.block(), into.offset(), 1, (int) count) : into);
  }

  private long offset(int row, long column) {
    return x.offset + (column / run * rows + row) * run + column % run;
  }
}
