package io.github.coreshape.svd;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Leading singular values and left singular vectors of an unfolding X₍ₙ₎.
 *
 * <p>The work is done on the unfolding's shorter side, by the cheapest {@link SvdRoute}. In each
 * vector the entry of largest magnitude is positive. More vectors than the rank are an orthonormal
 * completion.
 *
 * @param vectors the columns of a matrix that the caller may close
 */
public record LeftSvd(Spectrum spectrum, Tensor vectors) {
  /**
   * Up to this side, the spectra of all modes are worth a Gram matrix, on which a proof may rest.
   */
  private static final int PROVEN_SIDE = 2048;

  /** Computes {@code count} ≤ Iₙ vectors of one mode, and at least as many values (up to rank). */
  public static LeftSvd of(Tensor x, int mode, int count, Precision precision) {
    WideForm form = WideForm.of(x, mode);
    return by(SvdRoute.of(form.panels(), count, precision), form, count);
  }

  private static LeftSvd by(SvdRoute route, WideForm form, int count) {
    return BlasThreads.off(() -> from(form.panels(), route.start(form, count).get(), count));
  }

  /** Does what {@link #of} does for each mode, with the eigenproblems side by side. */
  static List<LeftSvd> ofModes(Tensor x, int[] counts, Precision precision) {
    List<Supplier<LeftSvd>> rest = new ArrayList<>();
    for (int mode = 0; mode < counts.length; mode++) {
      WideForm form = WideForm.of(x, mode);
      Panels a = form.panels();
      int count = counts[mode];
      SvdRoute route = SvdRoute.of(a, a.rows() <= PROVEN_SIDE ? a.rows() : count, precision);
      Supplier<Eigenpairs> pairs = BlasThreads.off(() -> route.start(form, count));
      rest.add(() -> from(a, pairs.get(), count));
    }
    return Cores.map(rest, Supplier::get);
  }

  /** Frees the vectors of the shorter side. Those of a longer one are their images. */
  private static LeftSvd from(Panels a, Eigenpairs pairs, int count) {
    int found = Math.min(count, pairs.vectors().columns());
    try (pairs;
        Matrix images = a.isTransposed() ? Matrix.zeros((int) a.columns(), count) : null) {
      Matrix vectors = pairs.vectors().columns(0, found);
      if (images != null) {
        a.transposeTimes(vectors, images.columns(0, found), Panels.Watcher.NONE);
        Lapack.orthonormalize(images);
      }
      return new LeftSvd(pairs.spectrum(), Factors.of(images == null ? vectors : images));
    }
  }

  /**
   * Computes as many vectors as {@code near} has columns, starting from those where that saves
   * work. They may then be approximate, but capture no less of X than {@code near} does.
   */
  public static LeftSvd near(Tensor x, int mode, Tensor near) {
    WideForm form = WideForm.of(x, mode);
    Panels a = form.panels();
    Matrix given = near.array().matrix();
    if (!BlockKrylov.paysToImprove(a, given.columns())) {
      return by(SvdRoute.GRAM, form, given.columns());
    }
    try (Matrix image = a.isTransposed() ? a.times(given) : null) {
      return by(
          (same, count) -> () -> BlockKrylov.improve(form, image == null ? given : image),
          form,
          given.columns());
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
}
