package io.github.coreshape.fit.compact;

import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Boxes;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The slices that a part may keep: a corner of its HOSVD, which grows until the plan stays inside.
 * Steps and errors are relative to a unit, which for the fit's own part is its norm.
 */
final class SliceBox implements AutoCloseable {
  /** Below this share, what a projection leaves is measured, as 1 − ‖G‖² has too few digits. */
  static final double MEASURED_BELOW = 1e-7;

  /** The first box for a budget holds this many numbers for each byte. Files hold 4 to 40. */
  private static final double NUMBERS_IN_A_BYTE = 8;

  /** All vectors are computed of a side up to this long, and of a longer one the second count. */
  private static final int SHORT_SIDE = 2048;

  private static final int FEW_VECTORS = 32;

  /** Growth multiplies the entries by this, or less where there are few modes. */
  private static final double GROWTH = 4;

  /** The same from the least ranks to the first box, if that is small. Files keep 5 to 15 times. */
  private static final double FIRST_GROWTH = 9;

  /** A rotation takes in this share of the dropped slices, and a few more. */
  private static final double MARGIN = 1.12;

  private static final int FEW_SLICES = 3;

  /** At this step, over the root of the count of numbers, the error is only rounding. */
  private static final double EXACT = 0x1p-47;

  final Tensor x;
  final double unit;
  private final ShapeSpace space;
  private final Map<Integer, List<ColumnSample>> columns = new HashMap<>();
  private Precision precision;
  private List<LeftSvd> svds;
  private Tucker box;
  private double outside;
  private Census census;

  SliceBox(Tensor x, double unit, RankLimits limits, Ceiling ceiling) {
    this.x = x;
    this.unit = unit;
    space = new ShapeSpace(x.dims(), limits);
    boolean ofError = ceiling instanceof Ceiling.OfError;
    precision = ofError ? precisionFor(ceiling.most()) : Precision.SINGLE;
    int[] counts = new int[x.order()];
    for (int mode = 0; mode < counts.length; mode++) {
      double paid = ofError ? SHORT_SIDE : NUMBERS_IN_A_BYTE * ceiling.most() / x.dim(mode);
      double cheap = side(mode) > SHORT_SIDE ? 0 : (double) Memory.allowance(x) / x.dim(mode);
      counts[mode] = within(mode, Math.max(FEW_VECTORS, Math.min(paid, cheap)));
    }
    svds = vectors(counts);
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
    return space.isWhole(mode) ? space.most(mode) : (int) svds.get(mode).vectors().dim(1);
  }

  /** Returns ‖X‖² in squared units. */
  private double weight() {
    return Math.pow(x.norm() / unit, 2);
  }

  private Precision precisionFor(double error) {
    return Precision.forTail(x.norm() == 0 ? 1 : error / weight() / x.order());
  }

  private List<LeftSvd> vectors(int[] counts) {
    int[] wanted =
        IntStream.range(0, x.order()).map(n -> space.isWhole(n) ? 1 : counts[n]).toArray();
    return LeftSvd.ofModes(x, wanted, precision);
  }

  /** Raises the rank with the largest tail, until the tails or the size are as the ceiling says. */
  private int[] firstRanks(Ceiling ceiling) {
    int[] ranks = space.smallest();
    while (true) {
      int worst = -1;
      double largest = 0;
      for (int mode = 0; mode < ranks.length; mode++) {
        double tail = weight() * svds.get(mode).spectrum().tail(ranks[mode]);
        if (ranks[mode] < within(mode, known(mode)) && tail > largest) {
          worst = mode;
          largest = tail;
        }
      }
      Outlay outlay = new Outlay(space.cost(ranks) / NUMBERS_IN_A_BYTE, largest);
      if (worst < 0 || (ceiling.spent(outlay) - ceiling.most()) * ceiling.usualSlope() < 0) {
        double growth = Math.min(FIRST_GROWTH, (double) Memory.allowance(x) / space.cost(ranks));
        Arrays.setAll(ranks, n -> Math.min(known(n), grown(n, ranks[n], Math.max(GROWTH, growth))));
        return ranks;
      }
      ranks[worst]++;
    }
  }

  private int grown(int mode, int rank, double growth) {
    return within(mode, 1 + Math.ceil(rank * Math.pow(growth, 1.0 / Math.max(2, x.order()))));
  }

  private Tucker project(int[] ranks) {
    Map<Integer, Tensor> factors = new HashMap<>();
    IntStream.range(0, ranks.length)
        .filter(mode -> !space.isWhole(mode))
        .forEach(mode -> factors.put(mode, svds.get(mode).vectors().range(1, 0, ranks[mode])));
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
    double relative = Math.max(0x1p-58, EXACT / Math.sqrt((double) box.parameters()));
    return Math.min(1, relative * Math.sqrt(weight()));
  }

  /** Returns a step in the units of X, as near as the numbers allow. */
  double absolute(double step) {
    double least = Math.max(Double.MIN_NORMAL, 0x1p-58 * x.norm());
    return Math.max(least, Math.min(step * unit, Double.MAX_VALUE / 16));
  }

  /** Plans for a step, with any ranks that are imposed. */
  RankPlan plan(double step, int @Nullable [] ranks) {
    return new RankPlan(census, columns, space, absolute(Math.max(step, finest())), ranks);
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
    Arrays.setAll(ranks, n -> plan.wantsMore(n) ? grown(n, now[n], GROWTH) : now[n]);
    Precision needed = precisionFor(guess(plan).error());
    boolean blunt = svds.stream().anyMatch(svd -> svd.precision().compareTo(needed) < 0);
    if (Arrays.equals(ranks, now) && !blunt) {
      return false;
    }
    box.close();
    precision = blunt ? needed : precision;
    for (int mode = 0; mode < ranks.length; mode++) {
      boolean few = ranks[mode] > known(mode);
      if (few || svds.get(mode).precision().compareTo(precision) < 0) {
        int count = space.isWhole(mode) ? 1 : few ? within(mode, 2.0 * ranks[mode]) : known(mode);
        svds.get(mode).vectors().close();
        svds.set(mode, LeftSvd.of(x, mode, count, precision));
      }
    }
    adopt(project(ranks));
    return true;
  }

  /** Turns the slices near a plan's for as many sweeps as some work allows, and drops the rest. */
  void rotate(RankPlan plan, double work, int mostSweeps) {
    int[] kept = plan.ranks();
    int[] ranks = box.shape().toArray();
    Arrays.setAll(ranks, n -> (int) Math.min(ranks[n], MARGIN * kept[n] + FEW_SLICES));
    int sweeps = (int) Math.min(mostSweeps, work / Rotation.work(ranks));
    long[] lengths = Arrays.stream(ranks).asLongStream().toArray();
    // A rotation holds several copies of the core, and has nothing to gain on a vector.
    if (sweeps == 0
        || !Memory.fits(6.0 * Double.BYTES * ShapeSpace.coreCost(ranks))
        || Arrays.stream(ranks).filter(rank -> rank > 1).count() < 2) {
      return;
    }
    Map<Integer, Tensor> factors = new HashMap<>();
    box.factors().forEach((mode, factor) -> factors.put(mode, factor.range(1, 0, ranks[mode])));
    Tucker corner = new Tucker(Boxes.read(box.core(), new long[ranks.length], lengths), factors);
    box.close();
    adopt(Rotation.of(corner, kept, plan.step, sweeps));
    corner.close();
  }

  @Override
  public void close() {
    box.close();

    svds.forEach(svd -> svd.vectors().close());
  }
}
