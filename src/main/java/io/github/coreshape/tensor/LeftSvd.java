package io.github.coreshape.tensor;

import io.github.coreshape.base.Internal;
import io.github.coreshape.tensor.Lapack.Eigen;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Leading singular values and left singular vectors of an unfolding X₍ₙ₎.
 *
 * <p>The work is done on the unfolding's small side, by its Gram matrix or by block Krylov
 * iteration, whichever costs less; or by QR and SVD if tiny values must be precise. In each vector
 * the entry of largest magnitude is positive. More vectors than the rank are an orthonormal
 * completion.
 */
@Internal
public final class LeftSvd {
  private static final double UNIT_ROUNDOFF = 0x1p-53;
  private static final double GRAM_NOISE = 1e-14;
  private static final int SHORT_SIDE = 512;

  private enum Route {
    GRAM,
    KRYLOV,
    QR
  }

  private final Side side;
  private final Route route;
  private final Spectrum spectrum;
  private final Tensor vectors;
  private double @Nullable [] blockTails;

  /** The wide form A of an unfolding, scaled so that ‖A‖², the trace, is far from overflow. */
  private record Side(Panels panels, double trace) {
    static Side of(Tensor x, int mode) {
      double norm = x.norm();
      boolean safe = norm == 0 || (norm > 1e-50 && norm < 1e50);
      double scale = safe ? 1 : Math.scalb(1.0, -Math.getExponent(norm));
      Unfolding unfolding =
          x.columnMajor
              ? Unfolding.of(x.mirrored(), x.order() - 1 - mode, scale)
              : Unfolding.of(x, mode, scale);
      return new Side(Panels.of(unfolding), Math.pow(norm * scale, 2));
    }

    double[] shares(double[] values) {
      return Arrays.stream(values).map(value -> trace == 0 ? 0 : value / trace).toArray();
    }
  }

  private LeftSvd(Side side, Route route, Eigen eigen, int count) {
    this.side = side;
    this.route = route;
    try (eigen) {
      double[] shares = side.shares(eigen.values());
      boolean all = shares.length == side.panels().rows() || side.trace() == 0;
      double rest = all ? 0 : Math.max(0, 1 - Arrays.stream(shares).sum());
      spectrum = new Spectrum(shares, rest, route == Route.QR ? Spectrum.ROUNDING : GRAM_NOISE);
      Matrix found = eigen.vectors().columns(0, Math.min(count, eigen.vectors().columns()));
      vectors = leftVectors(side.panels(), found, count);
    }
  }

  /** Computes {@code count} ≤ Iₙ vectors of one mode, and at least as many values (up to rank). */
  public static LeftSvd of(Tensor x, int mode, int count, boolean precise) {
    return BlasThreads.off(() -> start(Side.of(x, mode), count, false, precise).get());
  }

  /**
   * Does what {@link #of} does for each mode, with the eigenproblems side by side. Each mode gets
   * the spare vectors that cost next to nothing, which give a search for ranks room to move.
   */
  public static List<LeftSvd> ofModes(Tensor x, int[] counts, boolean precise) {
    List<Supplier<LeftSvd>> rest = new ArrayList<>();
    for (int mode = 0; mode < counts.length; mode++) {
      Side side = Side.of(x, mode);
      int count = counts[mode];
      rest.add(BlasThreads.off(() -> start(side, count, true, precise)));
    }
    return Cores.map(rest, Supplier::get);
  }

  /**
   * Computes as many vectors as {@code near} has columns, starting from those where that saves
   * work. They may then be approximate, but capture no less of X than {@code near} does.
   */
  public static LeftSvd near(Tensor x, int mode, Tensor near) {
    Side side = Side.of(x, mode);
    Panels a = side.panels();
    int count = (int) near.dim(1);
    if (!BlockKrylov.paysToImprove(a, count)) {
      return BlasThreads.off(() -> byGram(side, count).get());
    }
    Matrix start =
        a.isTransposed()
            ? a.sum(
                a.rows(),
                count,
                2.0 * count,
                (row, panel, sum, scratch) ->
                    Blas.multiply(panel, near.matrix().rows((int) row, panel.columns()), 1, sum))
            : near.matrix();
    try {
      return BlasThreads.off(
          () ->
              new LeftSvd(side, Route.KRYLOV, BlockKrylov.improve(a, side.trace(), start), count));
    } finally {
      if (a.isTransposed()) {
        start.close();
      }
    }
  }

  /** Estimates the operations that {@link #of} takes for each entry of X. */
  public static double costPerEntry(Tensor x, int mode, int count) {
    Panels a = Side.of(x, mode).panels();
    double cost = Math.min(BlockKrylov.gramCost(a), BlockKrylov.usualCost(a, count));
    return 32 + cost / x.size();
  }

  /** Makes the passes over the tensor, and returns the rest of the work, which takes one core. */
  private static Supplier<LeftSvd> start(Side side, int count, boolean spare, boolean precise) {
    Panels a = side.panels();
    int known = Math.min(count, a.rows());
    int ample = a.rows() <= SHORT_SIDE ? 2 * known + 24 : known + known / 8 + 12;
    int total = spare ? Math.max(count, Math.min(ample, a.rows())) : count;
    if (precise) {
      Matrix triangle = a.triangle();
      return () -> {
        try (triangle) {
          Eigen eigen = Lapack.eigenOfSquare(triangle, Math.min(total, a.rows()));
          return new LeftSvd(side, Route.QR, eigen, total);
        }
      };
    }
    double boundCost = spare ? (double) blockHeight(known) * a.rows() * a.columns() : 0;
    Eigen found = BlockKrylov.fromRandom(a, side.trace(), known, boundCost);
    return found == null
        ? byGram(side, total)
        : () -> new LeftSvd(side, Route.KRYLOV, found, Math.min(total, found.vectors().columns()));
  }

  private static Supplier<LeftSvd> byGram(Side side, int count) {
    Matrix gram = side.panels().gram();
    return () -> {
      try (gram) {
        Eigen eigen = Lapack.eigen(gram, Math.min(count, gram.rows()));
        return new LeftSvd(side, Route.GRAM, eigen, count);
      }
    };
  }

  private static Tensor leftVectors(Panels a, Matrix ofSmallSide, int count) {
    if (!a.isTransposed()) {
      return withFixedSigns(ofSmallSide);
    }
    int length = (int) a.columns();
    try (Matrix images = Matrix.zeros(length, count);
        OrthonormalBasis basis = new OrthonormalBasis(length, count)) {
      Matrix known = images.columns(0, ofSmallSide.columns());
      a.forEach(
          2.0 * count,
          (part, row, panel, scratch) ->
              Blas.multiply(
                  panel.transposed(), ofSmallSide, 0, known.rows((int) row, panel.columns())));
      return withFixedSigns(basis.add(images));
    }
  }

  private static Tensor withFixedSigns(Matrix columns) {
    Tensor result = Tensor.empty(columns.rows(), columns.columns());
    for (int column = 0; column < columns.columns(); column++) {
      double largest = 0;
      for (int row = 0; row < columns.rows(); row++) {
        double value = columns.get(row, column);
        // Of entries that differ only by rounding, the first decides.
        largest = Math.abs(value) > Math.abs(largest) * (1 + 1e-9) ? value : largest;
      }
      Blas.copy(
          columns.columns(column, 1), Math.signum(largest), result.matrix().columns(column, 1));
    }
    return result;
  }

  /** Returns the vectors, as the columns of a matrix that the caller may close. */
  public Tensor vectors() {
    return vectors;
  }

  /** Returns the values. */
  public Spectrum spectrum() {
    return spectrum;
  }

  /**
   * Returns a number that the true tail past this rank is not below, whatever the route and the
   * rounding. After Krylov iteration the first call makes a pass over X. The proof is in
   * docs/algorithms.md.
   */
  public double provenTail(int rank) {
    double steps = (double) side.panels().columns() + 32.0 * side.panels().rows();
    if (route == Route.QR) {
      double slack = UNIT_ROUNDOFF * steps * side.panels().rows();
      return Math.pow(Math.max(0, Math.sqrt(spectrum.leastTail(rank)) - slack), 2);
    }
    double tail = route == Route.GRAM ? spectrum.leastTail(rank) : tailOfBlocks(rank);
    return Math.max(0, tail - 4 * UNIT_ROUNDOFF * steps * side.panels().rows());
  }

  /** Blocks this high keep about 11/12 of a flat tail. */
  private static int blockHeight(int count) {
    return Math.max(128, 12 * count);
  }

  /**
   * Krylov iteration may miss a value, so its tails prove nothing. But a matrix of rank r has rank
   * at most r in each block of rows, so the tail of A is at least the sum of its blocks' tails.
   */
  private synchronized double tailOfBlocks(int rank) {
    if (blockTails == null) {
      Panels a = side.panels();
      int blocks = Math.max(1, a.rows() / blockHeight((int) vectors.dim(1)));
      List<Panels> parts = new ArrayList<>();
      for (long block = 0; block < blocks; block++) {
        int first = (int) (a.rows() * block / blocks);
        parts.add(a.rows(first, (int) (a.rows() * (block + 1) / blocks) - first));
      }
      double[] tails = new double[a.rows() / blocks + 2];
      for (Spectrum ofBlock : Cores.map(parts, this::spectrumOf)) {
        Arrays.setAll(tails, r -> tails[r] + ofBlock.tail(r));
      }
      blockTails = tails;
    }
    return blockTails[Math.min(rank, blockTails.length - 1)];
  }

  private Spectrum spectrumOf(Panels block) {
    try (Matrix gram = block.gram();
        Eigen eigen = Lapack.eigen(gram, 0)) {
      return new Spectrum(side.shares(eigen.values()), 0, 0);
    }
  }
}
