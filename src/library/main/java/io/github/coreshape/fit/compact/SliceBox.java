package io.github.coreshape.fit.compact;

import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The slices that a part may keep: those of a {@link Reduction}, which grows until the plan stays
 * inside. Steps and errors are relative to a unit, which for the fit's own part is its norm.
 */
final class SliceBox implements AutoCloseable {
  /** Below this share, what a projection leaves is measured, as 1 − ‖G‖² has too few digits. */
  private static final double MEASURED_BELOW = 1e-7;

  /** Growth multiplies the entries by this. It costs a pass over X, so it should be rare. */
  private static final double GROWTH = 6;

  /** A rotation takes in so many dropped slices, so that it can trade them for kept ones. */
  private static final int SPARE_SLICES = 3;

  /** At this step, over the root of the count of numbers, the error is only rounding. */
  private static final double EXACT_STEP = 0x1p-47;

  /** No step is a smaller share of the norm, so that every count fits the coder's 60 bits. */
  private static final double LEAST_STEP = 0x1p-58;

  final Tensor x;
  final double unit;
  private final ShapeSpace space;

  private Tucker box;
  private double outside;
  private List<RankPlan.Histograms> histograms;
  private boolean precise;

  SliceBox(Tensor x, double unit, RankLimits limits, CodingLimit limit) {
    this.x = x;
    this.unit = unit;
    space = new ShapeSpace(x.dims(), limits);
    long numbers = Math.min(x.array().allowance() / 2, (long) limit.numbers());
    adopt(
        allowed(
            limit.ofBytes()
                ? Reduction.within(x, space, Math.max(numbers, space.cost(space.smallest())))
                : Reduction.reaching(x, space, Math.min(1, limit.most() / weight()))));
  }

  /** Returns the slices of a reduction that the limits allow, and closes it. */
  private Tucker allowed(Reduction small) {
    try (small) {
      Tucker all = new Tucker(small.projection(), small.bases());
      return corner(all, each(n -> within(n, (double) all.core().dim(n))));
    }
  }

  /** Returns the allowed rank that is nearest to a wish. */
  private int within(int mode, double wish) {
    int most = Math.min(space.most(mode), ModeSpectra.side(x, mode));
    return (int) Math.max(space.least(mode), Math.min(wish, most));
  }

  /** Returns ‖X‖² in squared units. */
  private double weight() {
    return Math.pow(x.norm() / unit, 2);
  }

  private int[] each(IntUnaryOperator rank) {
    return IntStream.range(0, x.order()).map(rank).toArray();
  }

  private void adopt(Tucker projection) {
    box = projection;
    outside = errorOf(projection);
    List<Integer> modes = IntStream.range(0, x.order()).boxed().toList();
    histograms = Cores.map(modes, n -> RankPlan.Histograms.of(projection, n));
  }

  private static Tucker corner(Tucker all, int[] ranks) {
    Map<Integer, Tensor> factors = new HashMap<>();
    all.factors().forEach((mode, factor) -> factors.put(mode, factor.range(1, 0, ranks[mode])));
    long[] lengths = Arrays.stream(ranks).asLongStream().toArray();
    return new Tucker(all.core().box(new long[ranks.length], lengths), factors);
  }

  /** Returns the error of a projection of X on orthonormal factors. */
  double errorOf(Tucker projection) {
    double share = x.norm() == 0 ? 0 : 1 - Math.pow(projection.core().norm() / x.norm(), 2);
    return weight() * (share < MEASURED_BELOW ? projection.rre(x) : share);
  }

  /** Returns the finest step worth taking. Any number is then below 2⁵⁸ steps. */
  double finest() {
    double relative = Math.max(LEAST_STEP, EXACT_STEP / Math.sqrt((double) box.parameters()));
    return Math.max(LEAST_STEP * LEAST_STEP, Math.min(1, relative * Math.sqrt(weight())));
  }

  /** Returns a step in the units of X, as near as the numbers allow. */
  double absolute(double step) {
    double least = Math.max(Double.MIN_NORMAL, LEAST_STEP * x.norm());
    return Math.max(least, Math.min(step * unit, Double.MAX_VALUE / 16));
  }

  /** Plans for a step. */
  RankPlan plan(double step) {
    return new RankPlan(histograms, space, absolute(Math.max(step, finest())));
  }

  /** Guesses what the part takes under a plan. */
  RateDistortion guess(RankPlan plan) {
    return new RateDistortion(
        plan.guess.bytes(), outside + plan.guess.error() * Math.pow(plan.step / unit, 2));
  }

  Tensor factor(int mode) {
    return box.factor(mode);
  }

  /** Starts anew if a plan wants more slices or more precise ones, and tells whether it did. */
  boolean grow(RankPlan plan) {
    int[] now = box.shape().toArray();
    double factor = Math.pow(GROWTH, 1.0 / Math.max(2, x.order()));
    int[] ranks = each(n -> plan.wantsMore(n) ? within(n, 1 + Math.ceil(now[n] * factor)) : now[n]);
    boolean blurred = !precise && guess(plan).error() < Spectrum.RESIDUAL_BELOW * weight();
    if (Arrays.equals(ranks, now) && !blurred) {
      return false;
    }
    precise |= blurred;
    box.close();
    Reduction small = Reduction.keeping(x, space, ranks);
    adopt(allowed(precise ? small.precise() : small));
    return true;
  }

  /** Rotates the slices near a plan's for as long as some work allows, and drops the rest. */
  void rotate(RankPlan plan, double work, int mostSweeps) {
    int[] kept = plan.ranks();
    int[] ranks = each(n -> Math.min(box.shape().rank(n), kept[n] + SPARE_SLICES));
    int sweeps = (int) Math.min(mostSweeps, work / Rotation.work(ranks));
    // A rotation holds several copies of the core, and has nothing to gain on a vector.
    if (sweeps > 0
        && Ledger.fits(6.0 * Double.BYTES * ShapeSpace.coreCost(ranks))
        && Arrays.stream(ranks).filter(rank -> rank > 1).count() > 1) {
      Tucker corner = corner(box, ranks);
      box.close();
      adopt(Rotation.of(corner, plan.step, sweeps));
      corner.close();
    }
  }

  @Override
  public void close() {
    box.close();
  }
}
