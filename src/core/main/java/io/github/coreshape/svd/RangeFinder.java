package io.github.coreshape.svd;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.tensor.Tensor;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Orthonormal vectors whose span holds most of an unfolding's leading singular vectors, found by a
 * seeded randomized range finder (Halko, Martinsson and Tropp, 2011).
 */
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

  /** It is this many times larger in a file, where a second try would cost whole reads. */
  private static final double IN_A_FILE = 2;

  /** With room for fewer than this many for each vector, a sample is of no use. */
  private static final int LEAST_PER_VECTOR = 6;

  /** A sample is held this many entries at a time, but no fewer fibers than are of use. */
  private static final long BATCH = 1 << 19;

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
        Matrix gram = Panels.asWide(inBasis.array(), 0).gram();
        Lapack.Eigen eigen = Lapack.eigen(gram, 0)) {
      double squares = sample.norm() * sample.norm();
      double lost = Spectrum.lostShare(inBasis, sample);
      ofSample = Spectrum.of(eigen.values(), squares, false, 0);
      double whole = squares * wide.columns() / sample.dim(1);
      leftovers = new Leftovers(basis, whole * Math.max(lost, Spectrum.GRAM_RESOLUTION));
    }
  }

  /** Returns {@code count} vectors of a mode, from all of its fibers. */
  public static Tensor of(Tensor x, int mode, int count) {
    Panels a = Panels.of(x.array(), mode, 1);
    // Two power steps are four products.
    if (BlockKrylov.gramCost(a) < 8.0 * count * x.size()) {
      return LeftSvd.of(x, mode, count, Precision.DOUBLE).vectors();
    }
    try (Matrix once = powerStep(a, Math.min(count, a.rows()));
        Matrix twice = a.gramTimes(once);
        Tensor small = orthonormal(twice)) {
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
    Panels a = Panels.of(x.array(), mode, 1);
    long room = Math.min(a.columns() / 2, x.array().allowance() / 2 / a.rows());
    long fibers =
        Math.max(Math.min(USUAL_FIBERS, a.columns() / CHEAP), (long) FIBERS_PER_VECTOR * count);
    if (room < (long) LEAST_PER_VECTOR * count || count > a.rows()) {
      return null;
    }
    int run = !x.array().isOnDisk() || (mode == x.order() - 1 && !a.isTransposed()) ? 1 : RUN;
    try (Tensor few =
        sample(a, Math.min(room, Math.min(a.columns() / 2, fibers) / SMALLER), run, 0)) {
      if (!WideForm.isModerate(few.norm())) {
        return null;
      }
      double wanted = (double) fibers * (x.array().isOnDisk() ? IN_A_FILE : 1);
      long batch = Math.min(room, Math.max((long) LEAST_PER_VECTOR * count, BATCH / a.rows()));
      try (Matrix once = powerStep(Panels.asWide(few.array(), 0), count);
          Matrix twice = onBatches(a, once, Math.min(a.columns() / 2, (long) wanted), batch, run);
          Tensor missed = earlier == null ? null : earlier.leftovers.leading(count / 4)) {
        if (twice != null && missed != null) {
          int taken = (int) missed.dim(1);
          Blas.copy(missed.array().matrix(), twice.columns(count - taken, taken));
        }
        return twice == null ? null : new RangeFinder(a, orthonormal(twice), few);
      }
    }
  }

  /** An odd count keeps the rows of a sample out of each other's way in the cache. */
  private static Tensor sample(Panels a, long fibers, int run, int batch) {
    return Tensor.of(a.sample((int) (fibers / run) | 1, run, batch));
  }

  /**
   * Returns B Bᵀ Q for a sample B, of which there is room for only so many fibers at a time. It is
   * null if B is extreme or not finite.
   */
  private static @Nullable Matrix onBatches(Panels a, Matrix q, long fibers, long room, int run) {
    long batches = (fibers + room - 1) / room;
    Matrix sum = Matrix.zeros(q.rows(), q.columns());
    for (int batch = 0; batch < batches; batch++) {
      try (Tensor some = sample(a, fibers / batches, run, batch)) {
        if (!WideForm.isModerate(some.norm())) {
          sum.close();
          return null;
        }
        try (Matrix term = Panels.asWide(some.array(), 0).gramTimes(q)) {
          Blas.add(1, term, sum);
        }
      }
    }
    return sum;
  }

  /** Returns an orthonormal basis of A Aᵀ Ω, for a Gaussian Ω. */
  private static Matrix powerStep(Panels a, int count) {
    SplittableRandom random = new SplittableRandom(a.rows());
    double[] gaussian =
        DoubleStream.generate(random::nextGaussian).limit((long) a.rows() * count).toArray();
    try (Tensor start = Tensor.of(gaussian, a.rows(), count)) {
      Matrix once = a.gramTimes(start.array().matrix());
      Lapack.orthonormalize(once);
      return once;
    }
  }

  private static Tensor orthonormal(Matrix vectors) {
    Lapack.orthonormalize(vectors);
    return Factors.of(vectors);
  }

  /** Carries vectors of a tall unfolding's small side over to its long one, in one pass. */
  private static Tensor across(Panels a, Tensor small, int count, Panels.Watcher watcher) {
    try (Matrix images = Matrix.zeros((int) a.columns(), count)) {
      a.transposeTimes(small.array().matrix(), images.columns(0, (int) small.dim(1)), watcher);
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
