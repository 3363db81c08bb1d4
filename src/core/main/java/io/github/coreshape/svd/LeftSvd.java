package io.github.coreshape.svd;

import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Gram;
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
    Panels a = Panels.scaled(Tensors.array(x), mode);
    return by(SvdRoute.of(a, count, precision), a, count);
  }

  private static LeftSvd by(SvdRoute route, Panels a, int count) {
    return BlasThreads.off(() -> from(a, route.start(a, count).get(), count));
  }

  /** Does what {@link #of} does for each mode, with the eigenproblems side by side. */
  static List<LeftSvd> ofModes(Tensor x, int[] counts, Precision precision) {
    List<Supplier<LeftSvd>> rest = new ArrayList<>();
    for (int mode = 0; mode < counts.length; mode++) {
      Panels a = Panels.scaled(Tensors.array(x), mode);
      int count = counts[mode];
      SvdRoute route = SvdRoute.of(a, a.rows() <= PROVEN_SIDE ? a.rows() : count, precision);
      Supplier<Eigenpairs> pairs = BlasThreads.off(() -> route.start(a, count));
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
        a.transposeTimes(vectors, images.columns(0, found));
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
    Panels a = Panels.scaled(Tensors.array(x), mode);
    Matrix given = Tensors.matrix(near);
    if (!BlockKrylov.paysToImprove(a, given.columns())) {
      return by(SvdRoute.GRAM, a, given.columns());
    }
    try (Matrix image = a.isTransposed() ? a.times(given) : null) {
      return by(
          (same, count) -> () -> BlockKrylov.improve(a, image == null ? given : image),
          a,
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
        Matrix product = y.contract(mode, core)) {
      Lapack.orthonormalize(product);
      return Factors.of(product);
    }
  }

  /** Takes one step of subspace iteration, whose vectors capture no less of X than those given. */
  public static Tensor stepFrom(Tensor x, int mode, Tensor start) {
    Panels a = Panels.of(Tensors.array(x), mode, false, Gram.scaleFor(x.norm()));
    try (Matrix image = a.gramTimes(Tensors.matrix(start))) {
      Lapack.orthonormalize(image);
      return Factors.of(image);
    }
  }

  /** Estimates the operations that {@link #of} takes for each entry of X. */
  public static double costPerEntry(Tensor x, int mode, int count) {
    Panels a = Panels.scaled(Tensors.array(x), mode);
    double cost = Math.min(BlockKrylov.gramCost(a), BlockKrylov.usualCost(a, count));
    return 32 + cost / x.size();
  }
}
