package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.PriorityQueue;

/**
 * Hands out budget splits, the most promising first, until none can beat the best shape so far.
 *
 * <p>A run of neighbouring splits is bounded at once, by the linear program with the largest of
 * their budgets, and is halved only if that bound is the highest. So most splits cost nothing.
 */
final class SplitQueue {
  /** Room for the tolerances of the simplex method. */
  private static final double SLACK = 1 + 1e-7;

  private record Run(int from, int to, double bound) {}

  private final List<SplitProblem> splits;
  private final PriorityQueue<Run> runs =
      new PriorityQueue<>(
          Comparator.comparingDouble(Run::bound).reversed().thenComparingInt(Run::from));

  SplitQueue(List<SplitProblem> splits) {
    this.splits = splits;
    add(0, splits.size());
  }

  /** Returns the position of the next split that could have more than this profit. */
  OptionalInt next(double bestProfit) {
    while (!runs.isEmpty() && runs.element().bound() > bestProfit) {
      Progress.check();
      Run run = runs.remove();
      if (run.to() - run.from() == 1) {
        return OptionalInt.of(run.from());
      }
      int middle = (run.from() + run.to()) >>> 1;
      add(run.from(), middle);
      add(middle, run.to());
    }
    return OptionalInt.empty();
  }

  private void add(int from, int to) {
    SplitProblem cover = SplitProblem.covering(splits.subList(from, to));
    double bound = cover.profit(cover.most());
    if (!cover.fits(cover.most())) {
      KnapsackModel model = new KnapsackModel(cover, cover.space.smallest(), cover.gainfulItems());
      bound = Math.min(bound, SLACK * model.relaxedProfit());
    }
    runs.add(new Run(from, to, bound));
  }
}
