package io.github.coreshape.svd;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Lapack.Eigen;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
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
public final class LeftSvd {
  /** Up to this side an eigenproblem is cheap, and gives twice the vectors for about the same. */
  private static final int SHORT_SIDE = 512;

  /** Up to this side, spectra that a proof will use are worth their whole Gram matrix. */
  private static final int PROVEN_SIDE = 2048;

  /**
   * A longer side's whole eigenproblem takes minutes and gigabytes, however few the entries are.
   */
  private static final int LONGEST_SPARSE_SIDE = 8192;

  private final Spectrum spectrum;
  private final Tensor vectors;
  private final @Nullable ProvenSvd proven;

  /** Takes over the vectors of the short side. */
  private LeftSvd(
      Panels a, Spectrum spectrum, Tensor ofShortSide, int count, @Nullable ProvenSvd proven) {
    this.spectrum = spectrum;
    this.proven = proven;
    if (!a.isTransposed()) {
      vectors = ofShortSide;
      return;
    }
    int found = (int) Math.min(count, ofShortSide.dim(1));
    try (ofShortSide;
        Matrix images = Matrix.zeros((int) a.columns(), count)) {
      a.transposeTimes(
          ofShortSide.array().matrix().columns(0, found),
          images.columns(0, found),
          Panels.Watcher.NONE);
      Lapack.orthonormalize(images);
      vectors = Factors.of(images);
    }
  }

  private static LeftSvd from(Panels a, ProvenSvd side, int count) {
    return new LeftSvd(a, side.spectrum(), requireNonNull(side.vectors()), count, side);
  }

  private static LeftSvd from(WideForm form, Eigen byKrylov, int count) {
    try (byKrylov) {
      return new LeftSvd(
          form.panels(),
          Spectrum.of(byKrylov.values(), form.trace(), false, ProvenSvd.GRAM_NOISE),
          Factors.of(byKrylov.vectors().columns(0, count)),
          count,
          null);
    }
  }

  /** Computes {@code count} ≤ Iₙ vectors of one mode, and at least as many values (up to rank). */
  public static LeftSvd of(Tensor x, int mode, int count, Precision precision) {
    LeftSvd svd = BlasThreads.off(() -> start(WideForm.of(x, mode), count, false, precision).get());
    boolean coarse =
        svd.precision() == Precision.SINGLE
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
      return BlasThreads.off(
          () -> from(a, ProvenSvd.start(side, count, Precision.DOUBLE).get(), count));
    }
    Matrix start = a.isTransposed() ? a.times(near.array().matrix()) : near.array().matrix();
    try {
      return BlasThreads.off(() -> from(side, BlockKrylov.improve(a, side.trace(), start), count));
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
        Tensor weights = y.x().isSparse() ? null : ModeProducts.expand(core, y.pending())) {
      return weights == null ? spanBySlabs(y, mode, core) : span(y.x(), mode, weights);
    }
  }

  /**
   * Returns an orthonormal basis of Y₍ₙ₎ G₍ₙ₎ᵀ, whose rows come from one slab of Y after another.
   */
  private static Tensor spanBySlabs(Projected y, int mode, Tensor core) {
    try (Tensor unfolded = core.unfold(mode);
        Matrix product = Matrix.zeros((int) y.x().dim(mode), (int) core.dim(mode))) {
      Blas.copy(
          unfolded.array().matrix(),
          1 / Math.max(core.norm(), Double.MIN_NORMAL),
          unfolded.array().matrix());
      int[] done = {0};
      y.forEachSlab(
          mode,
          slab -> {
            Matrix rows = product.rows(done[0], (int) slab.dim(mode));
            Panels a = Panels.asWide(slab.array(), mode);
            try (Matrix part = a.times(unfolded.array().matrix().transposed())) {
              Blas.copy(part, rows);
            }
            done[0] += rows.rows();
          });
      Lapack.orthonormalize(product);
      return Factors.of(product);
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
            x.array().isRowMajor() ? w.unfold(mode) : w.mirrored().unfold(x.order() - 1 - mode);
        Matrix product =
            a.isTransposed()
                ? Matrix.zeros((int) a.columns(), (int) w.dim(mode))
                : a.times(unfolded.array().matrix().transposed())) {
      if (a.isTransposed()) {
        a.transposeTimes(unfolded.array().matrix().transposed(), product, Panels.Watcher.NONE);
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
    // Spectra with vectors to spare are those of a fit, whose bound they should serve too.
    double leastTail = spare ? Precision.leastSingleBound(known) : Gram.LEAST_SINGLE_TAIL;
    boolean single =
        precision == Precision.SINGLE
            && Gram.suitsSingle(side)
            && Gram.showsTail(a, known, leastTail);
    if ((precision != Precision.QR || a.isVast()) && !(spare && a.rows() <= PROVEN_SIDE)) {
      double toBeat = BlockKrylov.gramCost(a) * (single ? Gram.SINGLE_COST : 1);
      Eigen found = BlockKrylov.fromRandom(a, side.trace(), known, toBeat);
      if (found != null) {
        return () -> from(side, found, Math.min(total, found.vectors().columns()));
      }
    }
    if (a.isVast() && a.rows() > LONGEST_SPARSE_SIDE) {
      throw new BadInputException(
          "Finding %s singular vectors of length %s in a sparse tensor would take very long: ask"
              + " for a fit with smaller ranks.",
          Text.count(known), Text.count(a.rows()));
    }
    Precision used = single ? Precision.SINGLE : Precision.of(precision == Precision.QR);
    Supplier<ProvenSvd> rest = ProvenSvd.start(side, total, used);
    return () -> from(a, rest.get(), total);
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
    return proven == null ? Precision.DOUBLE : proven.precision();
  }

  /** Returns the values as a proof may use them, or null after iteration, which may miss one. */
  public @Nullable ProvenSvd proven() {
    return proven;
  }
}
