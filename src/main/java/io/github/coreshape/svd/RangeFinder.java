package io.github.coreshape.svd;

import io.github.coreshape.base.Internal;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Orthonormal vectors whose span holds most of an unfolding's leading singular vectors, found by a
 * seeded randomized range finder (Halko, Martinsson and Tropp, 2011).
 */
@Internal
public final class RangeFinder {
  /** The first of two power steps only needs a sample this many times smaller. */
  private static final int SMALLER = 4;

  /** A sample has this many fibers for each vector: the span then misses about 2% of the tail. */
  private static final int FIBERS_PER_VECTOR = 48;

  /**
   * It has at least this many, so that its noise does not sway the choice among small ranks, if
   * that is under one fiber in so many.
   */
  private static final int USUAL_FIBERS = 4096;

  private static final int CHEAP = 40;

  /**
   * A sample grows, by up to the second factor, if it is worth less than its size over the first.
   */
  private static final double USUAL_UNEVENNESS = 1.5;

  private static final double MOST_GROWTH = 2.5;

  /** With fewer than this many, a sample is of no use. */
  private static final int LEAST_PER_VECTOR = 6;

  /**
   * Fibers that lie side by side in a file are sampled in runs. Longer runs are cheaper, but more
   * alike.
   */
  private static final int RUN = 4;

  private final Panels wide;
  private final Tensor basis;
  private final Spectrum ofSample;
  private final Leftovers leftovers;

  private RangeFinder(Panels wide, Tensor basis, Tensor sample) {
    this.wide = wide;
    this.basis = basis;
    try (Tensor inBasis = ModeProducts.project(sample, Map.of(0, basis));
        Matrix gram = Panels.asWide(inBasis, 0).gram();
        Lapack.Eigen eigen = Lapack.eigen(gram, 0)) {
      double squares = sample.norm() * sample.norm();
      double lost = Spectrum.lostShare(inBasis, sample);
      ofSample = new Spectrum(new WideForm(wide, squares).shares(eigen.values()), lost, 0);
      double whole = squares * wide.columns() / sample.dim(1);
      leftovers = new Leftovers(basis, whole * Math.max(lost, Spectrum.GRAM_RESOLUTION));
    }
  }

  /** Returns {@code count} vectors of a mode, from all of its fibers. */
  public static Tensor of(Tensor x, int mode, int count) {
    Panels a = Panels.of(x, mode, 1);
    // Two power steps are four products.
    if (BlockKrylov.gramCost(a) < 8.0 * count * x.size()) {
      return LeftSvd.of(x, mode, count, Precision.DOUBLE).vectors();
    }
    try (Tensor small = iterate(a, a, Math.min(count, a.rows()), null)) {
      return a.isTransposed() ? across(a, small, count, Panels.Watcher.NONE) : small.copy();
    }
  }

  /**
   * Finds vectors on the small side of an unfolding, from a sample. Returns null if no sample can
   * serve: one that memory allows is too small, or it is all zeros, extreme or not finite.
   *
   * @param earlier an attempt whose pass over X showed what its sample missed
   */
  public static @Nullable RangeFinder onSample(
      Tensor x, int mode, int count, @Nullable RangeFinder earlier) {
    Panels a = Panels.of(x, mode, 1);
    long most = Math.min(a.columns() / 2, Memory.allowance(x) / 2 / a.rows());
    long fibers =
        Math.min(
            most,
            Math.max(
                Math.min(USUAL_FIBERS, a.columns() / CHEAP), (long) FIBERS_PER_VECTOR * count));
    if (fibers < (long) LEAST_PER_VECTOR * count || count > a.rows()) {
      return null;
    }
    int run = !x.isOnDisk() || (mode == x.order() - 1 && !a.isTransposed()) ? 1 : RUN;
    // An odd count keeps the rows of a sample out of each other's way in the cache.
    try (Tensor few = a.sample(((int) fibers / run / SMALLER) | 1, run);
        Tensor sample =
            a.sample(
                ((int) Math.min(most, (long) ((double) fibers * unevenness(few))) / run) | 1,
                run)) {
      if (!WideForm.isModerate(few.norm()) || !WideForm.isModerate(sample.norm())) {
        return null;
      }
      try (Tensor missed = earlier == null ? null : earlier.leftovers.leading(count / 4)) {
        return new RangeFinder(
            a, iterate(Panels.asWide(few, 0), Panels.asWide(sample, 0), count, missed), few);
      }
    }
  }

  /**
   * Returns by what factor to enlarge a sample in which few fibers have the energy, as in a scan
   * with an empty background. It goes by the effective size of the sample (Kish, 1965).
   */
  private static double unevenness(Tensor sample) {
    double[] energies = new double[(int) sample.dim(1)];
    Blas.addColumnSquares(sample.matrix(), energies);
    double sum = Arrays.stream(energies).sum();
    double ratio = energies.length * Arrays.stream(energies).map(e -> (e / sum) * (e / sum)).sum();
    return ratio > USUAL_UNEVENNESS ? Math.min(ratio / USUAL_UNEVENNESS, MOST_GROWTH) : 1;
  }

  /**
   * Returns an orthonormal basis of B Bᵀ A Aᵀ Ω, for a Gaussian Ω. Given vectors take its last
   * places.
   */
  private static Tensor iterate(Panels a, Panels b, int count, @Nullable Tensor given) {
    SplittableRandom random = new SplittableRandom(a.rows());
    double[] gaussian =
        DoubleStream.generate(random::nextGaussian).limit((long) a.rows() * count).toArray();
    try (Tensor start = Tensor.of(gaussian, a.rows(), count);
        Matrix once = a.gramTimes(start.matrix())) {
      Lapack.orthonormalize(once);
      try (Matrix twice = b.gramTimes(once)) {
        if (given != null) {
          Blas.copy(given.matrix(), twice.columns(count - (int) given.dim(1), (int) given.dim(1)));
        }
        Lapack.orthonormalize(twice);
        return Factors.of(twice);
      }
    }
  }

  /** Carries vectors of a tall unfolding's small side over to its long one, in one pass. */
  private static Tensor across(Panels a, Tensor small, int count, Panels.Watcher watcher) {
    try (Matrix images = Matrix.zeros((int) a.columns(), count)) {
      a.transposeTimes(small.matrix(), images.columns(0, (int) small.dim(1)), watcher);
      if (!(watcher instanceof Leftovers seen) || seen.isModerate()) {
        Lapack.orthonormalize(images);
      }
      return Factors.of(images);
    }
  }

  /** Tells whether {@link #vectors} takes a pass over X of its own. */
  public boolean isTall() {
    return wide.isTransposed();
  }

  /** Returns the vectors of the mode. */
  public Tensor vectors() {
    return isTall() ? across(wide, basis, (int) basis.dim(1), leftovers) : basis;
  }

  /** Returns the spectrum of the sample, which estimates the unfolding's. */
  public Spectrum ofSample() {
    return ofSample;
  }

  /** Returns the watcher of the first pass over X with these vectors. */
  public Leftovers leftovers() {
    return leftovers;
  }
}
