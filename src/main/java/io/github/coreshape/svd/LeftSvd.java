package io.github.coreshape.svd;

import io.github.coreshape.base.Internal;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Lapack.Eigen;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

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
  private static final double GRAM_NOISE = 1e-14;
  private static final int SHORT_SIDE = 512;

  private final Precision precision;
  private final Spectrum spectrum;
  private final Tensor vectors;
  private final IntToDoubleFunction provenTails;

  /** The wide form A of an unfolding, scaled so that ‖A‖², the trace, is far from overflow. */
  private record Side(Panels panels, double trace) {
    static Side of(Tensor x, int mode) {
      double norm = x.norm();
      boolean safe = norm == 0 || (norm > 1e-50 && norm < 1e50);
      double scale = safe ? 1 : Math.scalb(1.0, -Math.getExponent(norm));

      return new Side(Panels.of(x, mode, scale), Math.pow(norm * scale, 2));
    }

    double[] shares(double[] values) {
      return Arrays.stream(values).map(value -> trace == 0 ? 0 : value / trace).toArray();
    }
  }

  private LeftSvd(
      Side side,
      Eigen eigen,
      int count,
      Precision precision,
      Function<Spectrum, IntToDoubleFunction> proof) {
    this.precision = precision;
    try (eigen) {
      double[] shares = side.shares(eigen.values());
      boolean all = shares.length == side.panels().rows() && precision != Precision.SINGLE;
      double rest = all || side.trace() == 0 ? 0 : 1 - Arrays.stream(shares).sum();
      spectrum =
          new Spectrum(shares, rest, precision == Precision.QR ? Spectrum.ROUNDING : GRAM_NOISE);
      Matrix found = eigen.vectors().columns(0, Math.min(count, eigen.vectors().columns()));
      vectors = leftVectors(side.panels(), found, count);
    }
    provenTails = proof.apply(spectrum);
  }

  /** Computes {@code count} ≤ Iₙ vectors of one mode, and at least as many values (up to rank). */
  public static LeftSvd of(Tensor x, int mode, int count, Precision precision) {
    return BlasThreads.off(() -> start(Side.of(x, mode), count, false, precision).get());
  }

  /**
   * Does what {@link #of} does for each mode, with the eigenproblems side by side. Each mode gets
   * the spare vectors that cost next to nothing, which give a search for ranks room to move.
   */
  public static List<LeftSvd> ofModes(Tensor x, int[] counts, Precision precision) {
    List<Supplier<LeftSvd>> rest = new ArrayList<>();
    for (int mode = 0; mode < counts.length; mode++) {
      Side side = Side.of(x, mode);
      int count = counts[mode];
      rest.add(BlasThreads.off(() -> start(side, count, true, precision)));
    }
    // The largest go first, so that the cores end together.
    List<Integer> modes =
        IntStream.range(0, counts.length)
            .boxed()
            .sorted(Comparator.comparing(mode -> -Side.of(x, mode).panels().rows()))
            .toList();
    List<LeftSvd> results = Cores.map(modes, mode -> rest.get(mode).get());
    return new ArrayList<>(
        IntStream.range(0, counts.length)
            .mapToObj(mode -> results.get(modes.indexOf(mode)))
            .toList());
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
      return BlasThreads.off(() -> byGram(side, a.gram(), 0, count));
    }
    Matrix start = a.isTransposed() ? a.times(near.matrix()) : near.matrix();
    try {
      return BlasThreads.off(
          () -> byKrylov(side, BlockKrylov.improve(a, side.trace(), start), count, count, false));
    } finally {
      if (a.isTransposed()) {
        start.close();
      }
    }
  }

  /**
   * Returns an orthonormal basis of X₍ₙ₎ W₍ₙ₎ᵀ, for a W that differs from X only in the length of
   * mode n. It takes one pass and no large intermediate: for W = X ×ₙ Uᵀ it is a step of subspace
   * iteration.
   */
  public static Tensor span(Tensor x, int mode, Tensor w) {
    Panels a = Side.of(x, mode).panels();
    try (Tensor unfolded =
            x.isRowMajor() ? w.unfold(mode) : w.mirrored().unfold(x.order() - 1 - mode);
        Matrix product =
            a.isTransposed()
                ? Matrix.zeros((int) a.columns(), (int) w.dim(mode))
                : a.times(unfolded.matrix().transposed())) {
      if (a.isTransposed()) {
        a.transposeTimes(unfolded.matrix().transposed(), product);
      }
      Lapack.orthonormalize(product);
      return withFixedSigns(product);
    }
  }

  /** Estimates the operations that {@link #of} takes for each entry of X. */
  public static double costPerEntry(Tensor x, int mode, int count) {
    Panels a = Side.of(x, mode).panels();
    double cost = Math.min(BlockKrylov.gramCost(a), BlockKrylov.usualCost(a, count));
    return 32 + cost / x.size();
  }

  /** Makes the passes over the tensor, and returns the rest of the work, which takes one core. */
  private static Supplier<LeftSvd> start(Side side, int count, boolean spare, Precision precision) {
    Panels a = side.panels();
    int known = Math.min(count, a.rows());
    int ample = a.rows() <= SHORT_SIDE ? 2 * known + 24 : known + known / 8 + 12;
    if (a.isTransposed()) { // Each vector is then as long as the tensor's long side.
      ample = (int) Math.min(ample, Math.min(1 << 22, Memory.limit() / 128) / a.columns());
    }
    int total = spare ? Math.max(count, Math.min(ample, a.rows())) : count;
    if (precision == Precision.QR) {
      Matrix triangle = a.triangle();
      return () -> {
        try (triangle) {
          Eigen eigen = Lapack.eigenOfSquare(triangle, Math.min(total, a.rows()));
          return new LeftSvd(side, eigen, total, precision, values -> ProvenTails.ofQr(a, values));
        }
      };
    }
    boolean single = precision == Precision.SINGLE && SingleGram.pays(a, side.trace(), known);
    double boundCost = spare ? (double) ProvenTails.blockHeight(known) * a.rows() * a.columns() : 0;
    double toBeat = (BlockKrylov.gramCost(a) - boundCost) * (single ? 0.6 : 1);
    Eigen found = BlockKrylov.fromRandom(a, side.trace(), known, toBeat, single);
    if (found != null) {
      return () -> byKrylov(side, found, Math.min(total, found.vectors().columns()), known, single);
    }
    SingleGram gram = single ? SingleGram.of(a) : new SingleGram(a.gram(), 0);
    return () -> byGram(side, gram.gram(), gram.error(), total);
  }

  private static LeftSvd byGram(Side side, Matrix gram, double error, int count) {
    try (gram) {
      return new LeftSvd(
          side,
          Lapack.eigen(gram, Math.min(count, gram.rows())),
          count,
          error > 0 ? Precision.SINGLE : Precision.DOUBLE,
          values -> ProvenTails.ofGram(side.panels(), values, error));
    }
  }

  private static LeftSvd byKrylov(Side side, Eigen found, int count, int mostRank, boolean single) {
    return new LeftSvd(
        side,
        found,
        count,
        Precision.DOUBLE,
        values -> ProvenTails.ofBlocks(side.panels(), side.trace(), mostRank, single));
  }

  private static Tensor leftVectors(Panels a, Matrix ofSmallSide, int count) {
    if (!a.isTransposed()) {
      return withFixedSigns(ofSmallSide);
    }
    try (Matrix images = Matrix.zeros((int) a.columns(), count)) {
      a.transposeTimes(ofSmallSide, images.columns(0, ofSmallSide.columns()));
      Lapack.orthonormalize(images);
      return withFixedSigns(images);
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

  /** Returns the precision that was used, which may be above the one asked for. */
  public Precision precision() {
    return precision;
  }

  /**
   * Returns a number that the true tail past this rank is not below, whatever the route and the
   * rounding. After Krylov iteration the first call makes a pass over X.
   */
  public double provenTail(int rank) {
    return provenTails.applyAsDouble(rank);
  }
}
