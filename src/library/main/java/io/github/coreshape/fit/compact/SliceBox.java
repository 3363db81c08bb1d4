package io.github.coreshape.fit.compact;

import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/**
 * The slices that a part may keep: a corner of its HOSVD, which grows until the plan stays inside.
 * Steps and errors are relative to a unit, which for the fit's own part is its norm.
 */
final class SliceBox implements AutoCloseable {
  /** Below this share, what a projection leaves is measured, as 1 − ‖G‖² has too few digits. */
  private static final double MEASURED_BELOW = 1e-7;

  /** The first box for a budget is sized at this many numbers for each byte. Files hold 4 to 40. */
  private static final double NUMBERS_IN_A_BYTE = 8;

  /** Up to this side, all singular vectors take about as long as the Gram matrix that they need. */
  private static final int LONGEST_FULL_SIDE = 2048;

  /** A longer side starts with so many, which one run of Krylov iteration finds quickly. */
  private static final int FIRST_VECTORS = 32;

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
  private final Map<Integer, List<ColumnSample>> columns = new HashMap<>();
  private ModeSpectra spectra;
  private Precision precision;
  private Tucker box;
  private double outside;
  private Census census;

  SliceBox(Tensor x, double unit, RankLimits limits, Ceiling ceiling) {
    this.x = x;
    this.unit = unit;
    space = new ShapeSpace(x.dims(), limits);
    boolean ofError = ceiling instanceof Ceiling.OfError;
    IntUnaryOperator counts =
        mode -> {
          double paid = ofError ? x.size() : NUMBERS_IN_A_BYTE * ceiling.most();
          double entries =
              side(mode) > LONGEST_FULL_SIDE ? 0 : Math.min(paid, (double) x.array().allowance());
          return space.isWhole(mode)
              ? 1
              : within(mode, Math.max(FIRST_VECTORS, entries / x.dim(mode)));
        };
    precision = ofError ? precisionFor(ceiling.most()) : Precision.DOUBLE;
    spectra = new ModeSpectra(x, counts, precision);
    adopt(project(firstRanks(ceiling)));
  }

  private int side(int mode) {
    return ModeSpectra.side(x, mode);
  }

  /** Returns the allowed rank that is nearest to a wish. */
  private int within(int mode, double wish) {
    return (int)
        Math.max(space.least(mode), Math.min(wish, Math.min(space.most(mode), side(mode))));
  }

  private int known(int mode) {
    return space.isWhole(mode) ? space.most(mode) : spectra.known(mode);
  }

  /** Returns ‖X‖² in squared units. */
  private double weight() {
    return Math.pow(x.norm() / unit, 2);
  }

  private Precision precisionFor(double error) {
    return Precision.of(x.norm() > 0 && error / weight() / x.order() < Spectrum.GRAM_RESOLUTION);
  }

  /** Raises the rank with the largest tail, until the tails or the size are as the ceiling says. */
  private int[] firstRanks(Ceiling ceiling) {
    int[] ranks = space.smallest();
    while (true) {
      int worst = -1;
      double largest = 0;
      for (int mode = 0; mode < ranks.length; mode++) {
        double tail = weight() * spectra.spectrum(mode).tail(ranks[mode]);
        if (ranks[mode] < within(mode, known(mode)) && tail > largest) {
          worst = mode;
          largest = tail;
        }
      }
      if (worst < 0 || isEnough(space.cost(ranks), largest, ceiling)) {
        Arrays.setAll(ranks, n -> Math.min(known(n), grown(n, ranks[n])));
        return ranks;
      }
      ranks[worst]++;
    }
  }

  /**
   * Tells whether so many numbers would fill a ceiling of bytes, or an error meets one of error.
   */
  static boolean isEnough(long numbers, double error, Ceiling ceiling) {
    Outlay outlay = new Outlay((double) numbers / NUMBERS_IN_A_BYTE, error);
    return (ceiling.spent(outlay) - ceiling.most()) * ceiling.usualSlope() < 0;
  }

  private int grown(int mode, int rank) {
    return within(mode, 1 + Math.ceil(rank * Math.pow(GROWTH, 1.0 / Math.max(2, x.order()))));
  }

  private Tucker project(int[] ranks) {
    Map<Integer, Tensor> factors = spectra.factors(space, ranks);
    return new Tucker(ModeProducts.project(x, factors), factors);
  }

  private void adopt(Tucker projection) {
    box = projection;
    census = new Census(projection.core(), mode -> !space.isWhole(mode));
    outside = errorOf(projection);
    projection.factors().forEach((mode, factor) -> columns.put(mode, ColumnSample.of(factor)));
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
    return new RankPlan(census, columns, space, absolute(Math.max(step, finest())));
  }

  /** Guesses what the part takes under a plan. */
  Outlay guess(RankPlan plan) {
    return new Outlay(
        plan.guess.bytes(), outside + plan.guess.error() * Math.pow(plan.step / unit, 2));
  }

  /** Returns a copy of a mode's leading columns. */
  Tensor columns(int mode, int rank) {
    return box.factor(mode).range(1, 0, rank);
  }

  /** Starts anew if a plan wants more slices or more precise ones, and tells whether it did. */
  boolean grow(RankPlan plan) {
    int[] now = box.shape().toArray();
    int[] ranks = new int[now.length];
    Arrays.setAll(ranks, n -> plan.wantsMore(n) ? grown(n, now[n]) : now[n]);
    Precision needed = precisionFor(guess(plan).error());
    if (Arrays.equals(ranks, now) && precision.compareTo(needed) >= 0) {
      return false;
    }
    box.close();
    if (precision.compareTo(needed) < 0) {
      precision = needed;
      spectra = new ModeSpectra(x, spectra::known, needed);
    }
    for (int mode = 0; mode < ranks.length; mode++) {
      if (ranks[mode] > known(mode)) {
        spectra.extend(mode, within(mode, 2.0 * ranks[mode]));
      }
    }
    adopt(project(ranks));
    return true;
  }

  /**
   * Rotates the slices near a plan's for as many sweeps as some work allows, and drops the rest.
   */
  void rotate(RankPlan plan, double work, int mostSweeps) {
    int[] kept = plan.ranks();
    int[] ranks = box.shape().toArray();
    Arrays.setAll(ranks, n -> Math.min(ranks[n], kept[n] + SPARE_SLICES));
    int sweeps = (int) Math.min(mostSweeps, work / Rotation.work(ranks));
    long[] lengths = Arrays.stream(ranks).asLongStream().toArray();
    // A rotation holds several copies of the core, and has nothing to gain on a vector.
    if (sweeps == 0
        || !Ledger.fits(6.0 * Double.BYTES * ShapeSpace.coreCost(ranks))
        || Arrays.stream(ranks).filter(rank -> rank > 1).count() < 2) {
      return;
    }
    Map<Integer, Tensor> factors = new HashMap<>();
    box.factors().forEach((mode, factor) -> factors.put(mode, factor.range(1, 0, ranks[mode])));
    Tucker corner = new Tucker(box.core().box(new long[ranks.length], lengths), factors);
    box.close();
    adopt(Rotation.of(corner, kept, plan.step, sweeps));
    corner.close();
  }

  @Override
  public void close() {
    box.close();
  }
}
