package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.Bisection;
import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.LostShares;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/**
 * The shapes that the projection of a {@link Reduction} holds, and the best of them by the error of
 * their truncation.
 */
final class BoxShapes implements AutoCloseable {
  private final ShapeSpace space;
  private final double outside;
  private final LostShares lost;

  /** For each mode, the largest rank in the box that keeps anything new. */
  private final int[] useful;

  BoxShapes(Reduction small) {
    space = small.space();
    outside = small.outside();
    lost = new LostShares(small.projection(), small.tensor().norm());
    useful = space.smallest();
    for (int mode = 0; mode < useful.length; mode++) {
      long most = Math.min(small.projection().dim(mode), space.most(mode));
      while (useful[mode] < most && small.tail(mode, useful[mode]) > 0) {
        useful[mode]++;
      }
    }
  }

  /** Returns the RRE of a leading corner of the projection. */
  double truncatedRre(int[] ranks) {
    return outside + lost.at(ranks);
  }

  /** Returns the budget-filling shapes with the lowest truncated-HOSVD error, best first. */
  List<Shape> favourites(long budget, int count) {
    TreeSet<int[]> best =
        new TreeSet<>(
            Comparator.comparingDouble(this::truncatedRre)
                .thenComparingLong(space::cost)
                .thenComparing(Arrays::compare));
    double[] worst = {Double.POSITIVE_INFINITY};
    forEachFilling(
        widest(),
        budget,
        ranks -> {
          if (truncatedRre(ranks) <= worst[0] && fills(ranks, budget)) {
            best.add(ranks.clone());
            if (best.size() > count) {
              best.pollLast();
              worst[0] = truncatedRre(best.last());
            }
          }
        });
    return best.isEmpty()
        ? List.of(Shape.of(space.smallest()))
        : best.stream().map(Shape::of).toList();
  }

  private boolean fills(int[] ranks, long budget) {
    for (int mode = 0; mode < ranks.length; mode++) {
      ranks[mode]++;
      boolean grows = admits(ranks) && space.fits(ranks, budget);
      ranks[mode]--;
      if (grows) {
        return false;
      }
    }
    return true;
  }

  /** Returns the cheapest shape whose truncation reaches an RRE, or else the largest in the box. */
  Shape cheapest(double rre) {
    Comparator<int[]> order =
        Comparator.<int[]>comparingLong(space::cost).thenComparingDouble(this::truncatedRre);
    int filler = widest();
    int[][] best = {null};
    visit(
        space.smallest(),
        0,
        filler,
        Long.MAX_VALUE,
        ranks -> {
          int most = most(filler, ranks, best[0] == null ? Long.MAX_VALUE : space.cost(best[0]));
          LongPredicate fails =
              rank -> {
                ranks[filler] = (int) rank;
                return truncatedRre(ranks) > rre;
              };
          if (most >= space.least(filler) && !fails.test(most)) {
            ranks[filler] = (int) Bisection.last(space.least(filler) - 1, most, fails) + 1;
            if (admits(ranks) && (best[0] == null || order.compare(ranks, best[0]) < 0)) {
              best[0] = ranks.clone();
            }
          }
          ranks[filler] = space.least(filler);
        });
    return Shape.of(best[0] == null ? space.usable(useful) : best[0]);
  }

  /**
   * Tells whether a shape lies in the box and wastes nothing: no rank that was free to choose is
   * above its mode's true rank or the product of the others.
   */
  boolean admits(int[] ranks) {
    long size = ShapeSpace.coreCost(ranks);
    for (int mode = 0; mode < ranks.length; mode++) {
      long rank = ranks[mode];
      int least = space.least(mode);
      if (rank < least || rank > useful[mode] || (rank > least && rank * rank > size)) {
        return false;
      }
    }
    return true;
  }

  /** Visits each admitted shape within a budget. The array is reused. */
  void forEachShape(long budget, Consumer<int[]> visitor) {
    visit(space.smallest(), 0, -1, budget, visitor);
  }

  /** Visits those in which one mode takes all that is left of the budget. */
  void forEachFilling(int filler, long budget, Consumer<int[]> visitor) {
    visit(
        space.smallest(),
        0,
        filler,
        budget,
        ranks -> {
          long others = ShapeSpace.coreCost(ranks) / ranks[filler];
          ranks[filler] =
              Math.max(ranks[filler], (int) Math.min(others, most(filler, ranks, budget)));
          if (admits(ranks)) {
            visitor.accept(ranks);
          }
          ranks[filler] = space.least(filler);
        });
  }

  /** Returns the mode with the most ranks to choose from. */
  int widest() {
    return IntStream.range(0, useful.length)
        .boxed()
        .max(Comparator.comparing(n -> useful[n] - space.least(n)))
        .orElseThrow();
  }

  private int most(int mode, int[] ranks, long budget) {
    return Math.min(useful[mode], space.largest(mode, ranks, budget));
  }

  private void visit(int[] ranks, int mode, int skipped, long budget, Consumer<int[]> visitor) {
    if (mode == ranks.length) {
      if (skipped >= 0 || admits(ranks)) {
        visitor.accept(ranks);
      }
      return;
    }
    if (mode < 2) {
      Progress.check();
    }
    int most = mode == skipped ? ranks[mode] : most(mode, ranks, budget);
    for (; ranks[mode] <= most; ranks[mode]++) {
      visit(ranks, mode + 1, skipped, budget, visitor);
    }
    ranks[mode] = space.least(mode);
  }

  @Override
  public void close() {
    lost.close();
  }
}
