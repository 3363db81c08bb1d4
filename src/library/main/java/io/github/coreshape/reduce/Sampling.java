package io.github.coreshape.reduce;

import io.github.coreshape.bound.Remainder;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.NormAndMean;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Shortens a mode on the leading vectors of a sample of its fibers. That spares the Gram matrix of
 * a {@link Shrink}, about half of the work, and proves nothing.
 *
 * <p>A sample can miss a spike, or a few fibers unlike the rest. So the pass that makes the product
 * also measures what each fiber loses.
 *
 * @param basis the orthonormal vectors
 * @param rest the product with them
 */
record Sampling(Tensor basis, Remainder rest) {
  /** Entries that are copied to the heap at a time, where loops over them are vectorised. */
  private static final int HEAP_RUN = 1024;

  /** The fibers of a sample. Those of a long mode come in runs, which lie close in memory. */
  private static final int FIBERS = 3072;

  private static final int RUN = 4;

  /** Up to this length, the exact vectors of a sample cost no more than rough ones. */
  private static final int SHORT_MODE = 512;

  /** A direction that lies in so many times the fibers between two runs is missed once in fifty. */
  private static final int SEEN = 4;

  /** Returns null if the product cannot be held, or the sample may have missed something. */
  static @Nullable Sampling of(Remainder from, int mode, int kept, Temporaries made) {
    Tensor y = from.y().x();
    int axis = from.axis(Set.of(mode));
    Panels a = Panels.of(Tensors.array(y), axis, false, 1);
    if (!from.y().pending().isEmpty() || a.columns() < kept || a.columns() * kept > from.room()) {
      return null;
    }
    boolean whole = a.columns() <= 2 * FIBERS;
    int run = a.rows() <= SHORT_MODE ? 1 : RUN;
    try (Tensor sample = whole ? null : Tensor.of(a.sample(FIBERS / run, run, 0));
        Tensor start = Tensor.of(a.sample(kept, 1, 1))) {
      Tensor seen = sample == null ? y : sample;
      if (!NormAndMean.isSafe(seen.norm())) {
        return null;
      }
      LeftSvd svd = leading(seen, whole ? axis : 0, start);
      Tensor basis = made.add(svd.vectors());
      Remainder rest = from.shortened(axis, kept, from.charged(), made);
      double[] lost = new double[(int) a.columns()];
      NormAndMean.Sum sum = new NormAndMean.Sum();
      Matrix left = Tensors.matrix(basis).transposed();
      Matrix fibers = rest.fibers();
      a.forEach(
          2.0 * kept,
          (part, column, panel, scratch) -> {
            Matrix product = fibers.rows((int) column, panel.columns()).transposed();
            sum.add(panel, null);
            Blas.multiply(left, panel, 0, product);
            double[] squares = new double[panel.columns()];
            addColumnSquares(product, squares);
            Arrays.setAll(squares, i -> -squares[i]);
            addColumnSquares(panel, squares);
            System.arraycopy(squares, 0, lost, (int) column, squares.length);
          });
      NormAndMean measured = sum.of(y.size());
      // What is kept has room, so the weakest direction that a fit takes is about here.
      double weakest = svd.spectrum().shares()[2 * kept / 3] * measured.norm() * measured.norm();
      if (!NormAndMean.isSafe(measured.norm()) || (!whole && mayHide(lost, weakest))) {
        rest.y().x().close();
        return null;
      }
      Tensors.array(y).offer(measured);
      return new Sampling(basis, rest);
    }
  }

  /**
   * A long mode gets a step of subspace iteration first, or the fit would need whole sweeps over X.
   */
  private static LeftSvd leading(Tensor seen, int axis, Tensor start) {
    if (seen.dim(axis) <= SHORT_MODE) {
      return LeftSvd.of(seen, axis, (int) start.dim(1), Precision.DOUBLE);
    }
    try (Tensor better = LeftSvd.stepFrom(seen, axis, start)) {
      return LeftSvd.near(seen, axis, better);
    }
  }

  /**
   * Tells whether some fibers, too few to be seen, lose far more than all others, and together more
   * than a direction holds.
   */
  private static boolean mayHide(double[] lost, double direction) {

    double[] some =
        IntStream.range(0, FIBERS)
            .mapToDouble(i -> lost[(int) ((long) i * lost.length / FIBERS)])
            .sorted()
            .toArray();
    double usual = 2 * some[FIBERS - SEEN * RUN];
    return Arrays.stream(lost).map(loss -> Math.max(0, loss - usual)).sum() > direction;
  }

  /** Adds the squared length of each column to an array. */
  static void addColumnSquares(Matrix a, double[] squares) {
    if (a.byColumns()) {
      Arrays.setAll(squares, i -> squares[i] + Blas.dot(a.columns(i, 1), a.columns(i, 1)));
      return;
    }
    int length = a.columns();
    int together = a.stride() == length ? Math.max(1, HEAP_RUN / length) : 1;
    double[] run = new double[together * length];
    double[] sums = new double[run.length];
    for (int first = 0; first < a.rows(); first += together) {
      int count = Math.min(together, a.rows() - first) * length;
      a.block().get(a.rows(first, 1).offset(), run, count);
      for (int i = 0; i < count; i++) {
        sums[i] += run[i] * run[i];
      }
    }
    for (int first = 0; first < sums.length; first += length) {
      for (int i = 0; i < length; i++) {
        squares[i] += sums[first + i];
      }
    }
  }
}
