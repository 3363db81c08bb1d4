package io.github.coreshape.fit.compact;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.reduce.RankGuess;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One part of a file, the fit's own or a mean, with the slices that it may keep: those of a {@link
 * Reduction}, or a rotation of the leading ones. Steps and errors are relative to a unit, which for
 * the fit's own part is its norm.
 */
final class ReducedPart implements AutoCloseable {
  /** Below this share, what a projection leaves is measured, as 1 − ‖G‖² has too few digits. */
  private static final double MEASURED_BELOW = 1e-7;

  /** A rotation takes in so many dropped slices, so that it can trade them for kept ones. */
  private static final int SPARE_SLICES = 3;

  /** At this step, over the root of the count of numbers, the error is only rounding. */
  private static final double EXACT_STEP = 0x1p-47;

  /** No step is a smaller share of the norm, so that every count fits the coder's 60 bits. */
  private static final double LEAST_STEP = 0x1p-58;

  final Tensor x;
  final double unit;

  /** ‖X‖² in squared units. */
  private final double weight;

  private Reduction small;
  private Tucker slices;
  private double outside;
  private List<RankPlan.Histograms> histograms;

  ReducedPart(Tensor x, double unit, RankLimits limits, CodingLimit limit) {
    this.x = x;
    this.unit = unit;
    weight = Math.pow(x.norm() / unit, 2);
    ShapeSpace space = new ShapeSpace(x.dims(), limits);
    long numbers = Math.min(Tensors.array(x).allowance() / 2, (long) limit.numbers());
    RankGuess guess =
        limit.ofBytes()
            ? RankGuess.within(x, space, Math.max(numbers, space.cost(space.smallest())))
            : RankGuess.reaching(space, Math.min(1, limit.most() / weight));
    small = Reduction.of(x, space, guess, true);
    offer(new Tucker(small.projection(), small.bases()));
  }

  private void offer(Tucker projection) {
    slices = projection;
    outside = errorOf(projection);
    List<Integer> modes = IntStream.range(0, x.order()).boxed().toList();
    histograms = Cores.map(modes, n -> RankPlan.Histograms.of(projection, n));
  }

  /** Returns the error of a projection of X on orthonormal factors. */
  double errorOf(Tucker projection) {
    double share = Spectrum.lostShare(projection.core(), x);
    return weight * (share < MEASURED_BELOW ? projection.rre(x) : share);
  }

  /** Returns the finest step worth taking. Any number is then below 2⁵⁸ steps. */
  double finest() {
    double relative = Math.max(LEAST_STEP, EXACT_STEP / Math.sqrt((double) slices.parameters()));
    return Math.max(LEAST_STEP * LEAST_STEP, Math.min(1, relative * Math.sqrt(weight)));
  }

  /** Returns a step in the units of X, as near as the numbers allow. */
  double absolute(double step) {
    double least = Math.max(Double.MIN_NORMAL, LEAST_STEP * x.norm());
    return Math.max(least, Math.min(step * unit, Double.MAX_VALUE / 16));
  }

  RankPlan plan(double step) {
    return new RankPlan(histograms, small.space(), absolute(Math.max(step, finest())));
  }

  /** Guesses what the part takes under a plan. */
  RateDistortion guess(RankPlan plan) {
    double inside = plan.guess.error() * Math.pow(plan.step / unit, 2);
    return new RateDistortion(plan.guess.bytes(), outside + inside);
  }

  Tensor factor(int mode) {
    return slices.factor(mode);
  }

  /** Offers what a rotation dropped, or what a step needs beyond it, and tells whether it did. */
  boolean grow(double step) {
    RankPlan plan = plan(step);
    if (small.resolution() > 0 && guess(plan).error() < Spectrum.RESIDUAL_BELOW * weight) {
      small = small.precise();
    } else if (small.isCramped(plan.ranks())) {
      small = small.grown(plan.ranks());
    } else if (slices.core().size() == small.projection().size()) {
      return false;
    }
    offer(new Tucker(small.projection(), small.bases()));
    return true;
  }

  /** Rotates the slices that a step keeps for as long as some work allows, and drops the rest. */
  void rotate(double step, double work, int mostSweeps) {
    RankPlan plan = plan(step);
    int[] ranks = plan.ranks();
    Arrays.setAll(ranks, n -> Math.min(slices.shape().rank(n), ranks[n] + SPARE_SLICES));
    double affordable = work / Rotation.work(ranks);
    // A core so large that only one sweep is affordable gains too little for that time.
    int sweeps = affordable < 2 ? 0 : (int) Math.min(mostSweeps, affordable);
    // A rotation holds several copies of the core, and has nothing to gain on a vector.
    if (sweeps > 0
        && Ledger.fits(6.0 * Double.BYTES * ShapeSpace.coreCost(ranks))
        && Arrays.stream(ranks).filter(rank -> rank > 1).count() > 1) {
      offer(Rotation.of(slices, ranks, plan.step, sweeps));
    }
  }

  @Override
  public void close() {
    small.close();
  }
}
