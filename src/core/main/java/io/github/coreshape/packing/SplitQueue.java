package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Hands out budget splits, the most promising first, until none can beat the best shape so far.
 *
 * <p>A run of neighbouring splits is bounded at once, by the linear program with the largest of
 * their budgets, and is halved only if that bound is the highest. So most splits cost nothing.
 */
final class SplitQueue {
  /** Room for the tolerances of the simplex method. */
  private static final double SLACK = 1 + 1e-7;

  /** Some splits, the subproblem that covers them, and a profit that none exceeds. */
  record Run(int from, int to, SplitProblem problem, double bound) {}

  private final List<BudgetSplit> splits;
  private final Function<List<BudgetSplit>, SplitProblem> covering;
  private final PriorityQueue<Run> runs =
      new PriorityQueue<>(
          Comparator.comparingDouble(Run::bound).reversed().thenComparingInt(Run::from));

  SplitQueue(List<BudgetSplit> splits, Function<List<BudgetSplit>, SplitProblem> covering) {
    this.covering = covering;
    this.splits = splits;
    add(0, splits.size());
  }

  /** Returns the next single split that could have more than this profit, if any. */
  @Nullable Run next(double bestProfit) {
    while (!runs.isEmpty() && runs.element().bound() > bestProfit) {
      Progress.check();
      Run run = runs.remove();
      if (run.to() - run.from() == 1) {
        return run;
      }
      int middle = (run.from() + run.to()) >>> 1;
      add(run.from(), middle);
      add(middle, run.to());
    }
    return null;
  }

  private void add(int from, int to) {
    SplitProblem cover = covering.apply(splits.subList(from, to));
    double bound = cover.objective.profit(cover.most());
    if (!cover.fits(cover.most())) {
      KnapsackModel model = new KnapsackModel(cover, cover.space.smallest(), cover.gainfulItems());
      bound = Math.min(bound, SLACK * model.relaxedProfit());
    }
    runs.add(new Run(from, to, cover, bound));
  }
}
