package io.github.coreshape.tensor;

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
record Unfolding(Tensor x, long slices, int rows, long run, double scale) {
  static Unfolding of(Tensor x, int mode, double scale) {
    long slices = Arrays.stream(x.dims(), 0, mode).reduce(1, (a, b) -> a * b);
    return new Unfolding(x, slices, (int) x.dim(mode), x.size() / slices / x.dim(mode), scale);
  }

  long columns() {
    return slices * run;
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
    for (int done = 0; done < part.columns(); done += (int) run) {
      Matrix slice = Matrix.of(x.block(), offset(0, column + done), rows, (int) run);
      Blas.copy(part.columns(done, (int) run), slice);
    }
  }

  private Matrix gather(int row, int height, long column, int width, Scratch scratch) {
    if (run == 1) {
      Matrix transposed = scratch.matrix(Scratch.Use.PANEL, width, height);
      read(offset(row, column), rows, transposed);
      return transposed.transposed();
    }
    Matrix part = scratch.matrix(Scratch.Use.PANEL, height, width);
    long firstSlice = column / run;
    Matrix staged = null;
    if (x.storage.doubles() == null && run < width) {
      // Runs this short are slow to read one by one, so whole slices are read first.
      int count = (int) ((column + width - 1) / run - firstSlice + 1);
      staged = scratch.matrix(Scratch.Use.STAGE, count, (int) (height * run));
      read(offset(row, firstSlice * run), rows * run, staged);
    }
    for (int done = 0; done < width; ) {
      long at = column + done;
      int length = (int) Math.min(width - done, run - at % run);
      Matrix source =
          staged == null
              ? view(row, height, at, length)
              : Matrix.of(staged.block(), (at / run - firstSlice) * height * run, height, (int) run)
                  .columns((int) (at % run), length);
      if (source == null) {
        read(offset(row, at), run, part.columns(done, length));
      } else {
        Blas.copy(source, part.columns(done, length));
      }
      done += length;
    }
    return part;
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
