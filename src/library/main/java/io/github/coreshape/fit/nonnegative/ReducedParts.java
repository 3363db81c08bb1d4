package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.fit.Climb;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.tucker.IdleRanks;
import io.github.coreshape.fit.tucker.TuckerFormat;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Non-negative fits at one shape and near it. They are made on the {@link Reduction} of X, and only
 * finished on X (Zhou, Cichocki, Zhao and Xie, 2015).
 */
final class ReducedParts implements AutoCloseable {
  /** Rounds after which shapes can be compared. */
  private static final int TRIAL_ROUNDS = 30;

  /** Rounds for a fit that never slows down, as one of exact data may not. */
  private static final int MOST_ROUNDS = 1000;

  /** Rounds on X itself. They gain up to 1% and give the true error; each reads X once a mode. */
  private static final int FINAL_ROUNDS = 3;

  /** A move changes a rank by this share. Smaller ones drown in the luck of each start. */
  private static final double MOVE = 0.25;

  /** A decomposition of X and its RRE. */
  record Parts(Tucker tucker, double rre) {}

  private record Trial(Shape shape, Momentum.Point end, double free) {}

  private final Tensor x;
  private final ShapeSpace space;
  private final Reduction small;
  private final Format free;

  ReducedParts(Tensor x, ShapeSpace space, Shape near) {
    this.x = x;
    this.space = space;
    small = Reduction.around(x, space, near.toArray());
    RankLimits whole = RankLimits.none();
    for (int mode = 0; mode < x.order(); mode++) {
      whole = space.isWhole(mode) ? whole.whole(mode) : whole;
    }
    free = new TuckerFormat(Options.DEFAULT.with(whole).withoutBound());
  }

  /** Returns the finished decomposition of X at a shape, with its true RRE. */
  Parts fit(Shape shape) {
    Trial trial = descend(shape, MOST_ROUNDS);
    NonNegativeAls onX = new NonNegativeAls(x, Map.of(), x.norm(), shape);
    Momentum.Point end = onX.descend(trial.end().matrices(), FINAL_ROUNDS, trial.free());
    Tucker tucker = onX.arranged(end.matrices());
    return new Parts(tucker, end.rre() < Spectrum.RESIDUAL_BELOW ? tucker.rre(x) : end.rre());
  }

  /**
   * Chooses ranks within a budget by the non-negative error. It tries more and less of each mode,
   * with the other modes making up the budget.
   */
  Shape climb(Shape first, long budget) {
    return new Climb<>(shape -> descend(shape, TRIAL_ROUNDS), trial -> trial.end().rre())
        .from(List.of(first), leader -> moves(leader.shape(), budget))
        .shape();
  }

  private List<Shape> moves(Shape shape, long budget) {
    List<Shape> moves = new ArrayList<>();
    for (int mode = 0; mode < shape.order(); mode++) {
      int rank = shape.rank(mode);
      int step = (int) Math.ceil(MOVE * rank);
      moves.add(scaled(space, shape.with(mode, rank + step), budget));
      moves.add(scaled(space, shape.with(mode, Math.max(1, rank - step)), budget));
    }
    return moves;
  }

  /** Returns a shape that fills a budget, as nearly in these proportions as the limits allow. */
  static Shape scaled(ShapeSpace space, Shape proportions, long budget) {
    int[] ranks = space.smallest();
    while (true) {
      Optional<Integer> behind =
          IntStream.range(0, ranks.length)
              .filter(n -> ranks[n] < space.largest(n, ranks, budget))
              .boxed()
              .min(Comparator.comparingDouble(n -> (ranks[n] + 1.0) / proportions.rank(n)));
      if (behind.isEmpty()) {
        break;
      }
      ranks[behind.get()]++;
    }
    // A rank above the product of the others is idle here too: Uₙ G₍ₙ₎ is a factor with no more.
    Shape enough = IdleRanks.without(Shape.of(ranks), space);
    Arrays.setAll(ranks, n -> Math.max(enough.rank(n), space.least(n)));
    return Shape.of(ranks);
  }

  /** Starts from the free fit: of the reduction, or of X at a shape that it has no room for. */
  private Trial descend(Shape shape, int rounds) {
    boolean hasRoom =
        IntStream.range(0, x.order()).allMatch(n -> shape.rank(n) <= small.projection().dim(n));
    Tucker found = free.fit(hasRoom ? small.projection() : x, new Goal.AtShape(shape)).tucker();
    Tucker lifted = hasRoom ? small.lift(found) : found;
    double[][][] start = new double[x.order() + 1][0][];
    lifted.factors().forEach((mode, factor) -> start[mode] = Anchors.start(factor));
    start[x.order()] = new double[1][(int) found.core().size()];
    double rre = Spectrum.lostShare(found.core(), x);
    lifted.close();
    found.close();
    NonNegativeAls alternation =
        hasRoom
            ? new NonNegativeAls(small.projection(), small.bases(), x.norm(), shape)
            : new NonNegativeAls(x, Map.of(), x.norm(), shape);
    return new Trial(shape, alternation.descend(start, rounds, rre), rre);
  }

  @Override
  public void close() {
    small.close();
  }
}
