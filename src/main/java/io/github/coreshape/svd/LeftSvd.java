package io.github.coreshape.svd;

import io.github.coreshape.base.Internal;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Lapack.Eigen;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Panels;
import io.github.coreshape.tensor.Projected;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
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
  private static final double GRAM_NOISE = 1e-14;
  private static final int SHORT_SIDE = 512;

  private final Precision precision;
  private final Spectrum spectrum;
  private final Tensor vectors;
  private final Supplier<ProvenTails> prover;
  private @Nullable ProvenTails provenTails;

  private LeftSvd(
      WideForm side,
      Eigen eigen,
      int count,
      Precision precision,
      Function<Spectrum, ProvenTails> proof) {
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
    prover = () -> proof.apply(spectrum);
  }

  /** Computes {@code count} ≤ Iₙ vectors of one mode, and at least as many values (up to rank). */
  public static LeftSvd of(Tensor x, int mode, int count, Precision precision) {
    LeftSvd svd = BlasThreads.off(() -> start(WideForm.of(x, mode), count, false, precision).get());
    boolean coarse =
        svd.precision == Precision.SINGLE
            && Precision.forTail(svd.spectrum.tail(count)) != Precision.SINGLE;
    return coarse ? of(x, mode, count, Precision.DOUBLE) : svd;
  }

  /**
   * Does what {@link #of} does for each mode, with the eigenproblems side by side. Each mode gets
   * the spare vectors that cost next to nothing, which give a search for ranks room to move.
   */
  public static List<LeftSvd> ofModes(Tensor x, int[] counts, Precision precision) {
    List<Supplier<LeftSvd>> rest = new ArrayList<>();
    for (int mode = 0; mode < counts.length; mode++) {
      WideForm side = WideForm.of(x, mode);
      int count = counts[mode];
      rest.add(BlasThreads.off(() -> start(side, count, true, precision)));
    }
    // The largest go first, so that the cores end together.
    List<Integer> modes =
        IntStream.range(0, counts.length)
            .boxed()
            .sorted(Comparator.comparing(mode -> -WideForm.of(x, mode).panels().rows()))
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
    WideForm side = WideForm.of(x, mode);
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
   * Returns vectors like those of {@link #near} for a projection. One that is too large to hold
   * gets a step of subspace iteration, which needs only its products with thin matrices.
   */
  public static Tensor near(Projected y, int mode, Tensor near) {
    if (y.pending().isEmpty()) {
      return near(y.x(), mode, near).vectors();
    }
    try (Tensor core = y.on(Map.of(mode, near)).multiply();
        Tensor weights = ModeProducts.expand(core, y.pending())) {
      return span(y.x(), mode, weights);
    }
  }

  /**
   * Returns an orthonormal basis of X₍ₙ₎ W₍ₙ₎ᵀ, for a W that differs from X only in the length of
   * mode n. It takes one pass and no large intermediate: for W = X ×ₙ Uᵀ it is a step of subspace
   * iteration.
   */
  static Tensor span(Tensor x, int mode, Tensor w) {
    Panels a = WideForm.of(x, mode).panels();
    try (Tensor unfolded =
            x.isRowMajor() ? w.unfold(mode) : w.mirrored().unfold(x.order() - 1 - mode);
        Matrix product =
            a.isTransposed()
                ? Matrix.zeros((int) a.columns(), (int) w.dim(mode))
                : a.times(unfolded.matrix().transposed())) {
      if (a.isTransposed()) {
        a.transposeTimes(unfolded.matrix().transposed(), product, Panels.Watcher.NONE);
      }
      Lapack.orthonormalize(product);
      return Factors.of(product);
    }
  }

  /** Estimates the operations that {@link #of} takes for each entry of X. */
  public static double costPerEntry(Tensor x, int mode, int count) {
    Panels a = WideForm.of(x, mode).panels();
    double cost = Math.min(BlockKrylov.gramCost(a), BlockKrylov.usualCost(a, count));
    return 32 + cost / x.size();
  }

  /** Makes the passes over the tensor, and returns the rest of the work, which takes one core. */
  private static Supplier<LeftSvd> start(
      WideForm side, int count, boolean spare, Precision precision) {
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
    // Spectra with vectors to spare are those of a fit, whose bound single precision must serve
    // too.
    double leastTail = spare ? SingleGram.leastBound(known) : SingleGram.LEAST_TAIL;
    boolean single =
        precision == Precision.SINGLE && SingleGram.pays(a, side.trace(), known, leastTail);
    double toBeat =
        spare && ProvenTails.takesGram(a, known)
            ? 0
            : BlockKrylov.gramCost(a) * (single ? SingleGram.COST : 1);
    Eigen found = BlockKrylov.fromRandom(a, side.trace(), known, toBeat);
    if (found != null) {
      return () -> byKrylov(side, found, Math.min(total, found.vectors().columns()), known, single);
    }
    SingleGram gram = single ? SingleGram.of(a) : new SingleGram(a.gram(), 0);
    return () -> byGram(side, gram.gram(), gram.error(), total);
  }

  private static LeftSvd byGram(WideForm side, Matrix gram, double error, int count) {
    try (gram) {
      return new LeftSvd(
          side,
          Lapack.eigen(gram, Math.min(count, gram.rows())),
          count,
          error > 0 ? Precision.SINGLE : Precision.DOUBLE,
          values -> ProvenTails.ofGram(side.panels(), values, error));
    }
  }

  private static LeftSvd byKrylov(
      WideForm side, Eigen found, int count, int mostRank, boolean single) {
    return new LeftSvd(
        side,
        found,
        count,
        Precision.DOUBLE,
        values -> ProvenTails.ofBlocks(side, mostRank, single));
  }

  private static Tensor leftVectors(Panels a, Matrix ofSmallSide, int count) {
    if (!a.isTransposed()) {
      return Factors.of(ofSmallSide);
    }
    try (Matrix images = Matrix.zeros((int) a.columns(), count)) {
      a.transposeTimes(ofSmallSide, images.columns(0, ofSmallSide.columns()), Panels.Watcher.NONE);
      Lapack.orthonormalize(images);
      return Factors.of(images);
    }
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

  /** Returns what the true tails are not below. After Krylov iteration that takes a pass over X. */
  public synchronized ProvenTails provenTails() {
    if (provenTails == null) {
      provenTails = prover.get();
    }
    return provenTails;
  }
}
