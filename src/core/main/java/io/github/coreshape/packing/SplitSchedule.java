package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.BudgetSplit.Phase;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/**
 * The loops of Algorithm 2: which budget splits there are. Those that no shape fits are left out.
 */
final class SplitSchedule {
  private static final int MOST_SPLITS = 200_000;

  record Entry(Phase phase, SplitProblem split) {}

  private final PackingProblem problem;
  private final double epsilon;
  private final long budget;
  private final long leastCore;
  private final long leastFactors;
  private final List<Entry> entries = new ArrayList<>();

  private SplitSchedule(PackingProblem problem, double epsilon) {
    this.problem = problem;
    this.epsilon = epsilon;
    budget = Math.min(problem.budget(), Long.MAX_VALUE - 1);
    leastCore = ShapeSpace.coreCost(problem.space.smallest());
    leastFactors = problem.space.factorCost(problem.space.smallest());
  }

  static List<Entry> of(PackingProblem problem, double epsilon, boolean sweepFactors) {
    return new SplitSchedule(problem, epsilon).list(sweepFactors);
  }

  private List<Entry> list(boolean sweepFactors) {
    // Lines 2 to 4.
    int small = (int) Math.ceil(1 / epsilon);
    for (long factors : factorCosts(small)) {
      add(Phase.SMALL, budget - factors, small);
    }
    // Lines 5 to 8.
    long[] powers = Epsilon.powers(epsilon, budget, Math::floor).limit(MOST_SPLITS + 1).toArray();
    refuseAbove(powers.length);
    for (long core : powers) {
      add(Phase.CORE_SWEEP, core, Integer.MAX_VALUE);
    }
    if (sweepFactors) {
      for (long factors : powers) {
        add(Phase.FACTOR_SWEEP, budget - factors, Integer.MAX_VALUE);
      }
    }
    return entries;
  }

  private void add(Phase phase, long core, int rankCap) {
    if (core >= leastCore && budget - core >= leastFactors) {
      entries.add(new Entry(phase, new SplitProblem(problem, core, budget - core, rankCap)));
    }
  }

  /**
   * Returns the values of Σ Iₙ Rₙ over ranks up to {@code cap}. Line 2 tries every integer, but any
   * other one only takes from the core what the factors cannot use.
   */
  private long[] factorCosts(int cap) {
    long[] costs = {leastFactors};
    for (int mode = 0; mode < problem.order(); mode++) {
      long steps = Math.min(cap, problem.objective.top(mode)) - (long) problem.space.least(mode);
      // Taking or leaving 1, 2, 4, … steps and then the remainder reaches every count.
      for (long batch = 1; steps > 0; steps -= batch, batch *= 2) {
        Progress.check();
        long price = ShapeSpace.times(problem.space.price(mode), Math.min(batch, steps));
        costs =
            Arrays.stream(costs)
                .flatMap(cost -> LongStream.of(cost, ShapeSpace.plus(cost, price)))
                .filter(cost -> cost <= budget - leastCore)
                .sorted()
                .distinct()
                .toArray();
        refuseAbove(costs.length);
      }
    }
    return costs;
  }

  private void refuseAbove(int splits) {
    if (splits > MOST_SPLITS) {
      throw new SlowSolverException(
          "At epsilon %s there are at least %s budget splits, and the limit is %s: take a larger"
              + " epsilon, or the solver exact.",
          epsilon, Text.count(splits), Text.count(MOST_SPLITS));
    }
  }
}
