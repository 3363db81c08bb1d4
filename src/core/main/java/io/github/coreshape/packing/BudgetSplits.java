package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.BudgetSplit.Phase;
import io.github.coreshape.shapes.GridSearch;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;

/**
 * Algorithm 2, TuckerPackingSolver. It splits the budget between the core and the factors in many
 * ways, solves the knapsack (11) that each split leaves, and returns the best shape. If each split
 * is solved to within 1 − ε, the result is within 1 − 3ε of the optimum (Theorem 4.6).
 *
 * <pre>{@code
 * PackingSolvers.budgetSplits(0.25).solve(problem)                          // ip
 * PackingSolvers.budgetSplits(0.25).asPrinted().withoutSkipping().solve(problem).splits()
 * }</pre>
 *
 * Splits are solved in the order of an upper bound on their objective, and those whose bound cannot
 * beat the best shape so far are skipped. A run of neighbouring splits is bounded at once, by the
 * linear program with the largest of their budgets, and is halved only if that bound is the
 * highest. So most splits cost nothing.
 */
public final class BudgetSplits implements PackingSolver {
  private static final int MOST_SPLITS = 200_000;

  /** Room for the tolerances of the simplex method. */
  private static final double SLACK = 1 + 1e-7;

  /** Some splits, the subproblem that covers them, and a profit that none exceeds. */
  private record Run(int from, int to, SplitProblem cover, double bound) {}

  private final double epsilon;
  private final SplitSolver solver;
  private final boolean sweepFactors;
  private final boolean skipping;

  BudgetSplits(double epsilon, SplitSolver solver, boolean sweepFactors, boolean skipping) {
    this.epsilon = epsilon;
    this.solver = solver;
    this.sweepFactors = sweepFactors;
    this.skipping = skipping;
  }

  /** Returns the form in the paper, without the sweep of the factor budget that its authors ran. */
  public BudgetSplits asPrinted() {
    return new BudgetSplits(epsilon, solver, false, skipping);
  }

  /** Returns the form that solves every split, so that the trace has an objective for each. */
  public BudgetSplits withoutSkipping() {
    return new BudgetSplits(epsilon, solver, sweepFactors, false);
  }

  /** Returns the form with another solver for the splits. The guarantee then rests on that one. */
  public BudgetSplits using(SplitSolver splitSolver) {
    return new BudgetSplits(epsilon, splitSolver, sweepFactors, skipping);
  }

  @Override
  public PackingResult solve(PackingProblem problem) {
    List<BudgetSplit> splits = splits(problem);
    // A split is skipped if it cannot have more profit than this, at a given shape.
    ToDoubleFunction<int[]> toBeat = ranks -> skipping ? problem.objective.profit(ranks) : -1;
    if (solver instanceof GuessAndRound scheme) {
      int[] rough = new Greedy(true).solve(problem);
      scheme.refuseIfLong(
          splits.stream().map(split -> covering(problem, List.of(split))),
          toBeat.applyAsDouble(rough));
    }
    Comparator<int[]> bestFirst = problem.objective.bestFirst(problem.space.cheapestFirst());
    int[] best = problem.space.smallest(); // Line 1.
    PriorityQueue<Run> runs =
        new PriorityQueue<>(
            Comparator.comparingDouble(Run::bound).reversed().thenComparingInt(Run::from));
    runs.add(run(problem, splits, 0, splits.size()));
    try (Progress progress = Progress.of("Budget splits", skipping ? 0 : splits.size())) {
      for (double profit = -1; !runs.isEmpty() && runs.element().bound > profit; Progress.check()) {
        Run next = runs.remove();
        if (next.to - next.from > 1) {
          int middle = (next.from + next.to) >>> 1;
          runs.add(run(problem, splits, next.from, middle));
          runs.add(run(problem, splits, middle, next.to));
        } else {
          Shape shape = solve(next.cover); // Lines 3 and 7.
          splits.set(next.from, splits.get(next.from).with(shape, problem.objective(shape)));
          best = bestFirst.compare(shape.toArray(), best) < 0 ? shape.toArray() : best; // Line 9.
          profit = toBeat.applyAsDouble(best);
          progress.step();
        }
      }
    }
    Shape shape = Shape.of(best);
    return new PackingResult(
        shape, problem.objective(shape), problem.cost(shape), guarantee(), splits);
  }

  private Run run(PackingProblem problem, List<BudgetSplit> splits, int from, int to) {
    SplitProblem cover = covering(problem, splits.subList(from, to));
    double bound = cover.objective.profit(cover.most());
    if (!cover.fits(cover.most())) {
      KnapsackModel model = new KnapsackModel(cover, cover.space.smallest(), cover.gainfulItems());
      bound = Math.min(bound, SLACK * model.relaxedProfit());
    }
    return new Run(from, to, cover, bound);
  }

  /** Returns the subproblem that allows every shape which one of some splits allows. */
  private SplitProblem covering(PackingProblem problem, List<BudgetSplit> splits) {
    boolean small = splits.stream().allMatch(split -> split.phase() == Phase.SMALL);
    return new SplitProblem(
        problem,
        splits.stream().mapToLong(BudgetSplit::coreBudget).max().orElseThrow(),
        splits.stream().mapToLong(BudgetSplit::factorBudget).max().orElseThrow(),
        small ? (int) Math.ceil(1 / epsilon) : Integer.MAX_VALUE);
  }

  /** Lists the splits of the loops, unsolved. Those that no shape fits are left out. */
  private List<BudgetSplit> splits(PackingProblem problem) {
    long c = Math.min(problem.budget(), Long.MAX_VALUE - 1);
    List<BudgetSplit> splits = new ArrayList<>();
    for (long factors : smallFactorCosts(problem)) { // Line 2.
      splits.add(BudgetSplit.unsolved(Phase.SMALL, c - factors, factors));
    }
    long[] powers = fewEnough(new GridSearch(epsilon).powers(c, Math::floor));
    for (long core : powers) { // Lines 5 and 6.
      splits.add(BudgetSplit.unsolved(Phase.CORE_SWEEP, core, c - core));
    }
    for (long factors : sweepFactors ? powers : new long[0]) {
      splits.add(BudgetSplit.unsolved(Phase.FACTOR_SWEEP, c - factors, factors));
    }
    long leastCore = ShapeSpace.coreCost(problem.space.smallest());
    long leastFactors = problem.space.factorCost(problem.space.smallest());
    splits.removeIf(split -> split.coreBudget() < leastCore || split.factorBudget() < leastFactors);
    return splits;
  }

  /**
   * Returns the values of Σ Iₙ Rₙ over ranks up to ⌈1/ε⌉. Line 2 tries every integer, but any other
   * one only takes from the core what the factors cannot use.
   */
  private long[] smallFactorCosts(PackingProblem problem) {
    ShapeSpace space = problem.space;
    long[] costs = {space.factorCost(space.smallest())};
    for (int mode = 0; mode < space.order(); mode++) {
      long steps =
          (long) Math.min(Math.ceil(1 / epsilon), problem.objective.top(mode)) - space.least(mode);
      // Taking or leaving 1, 2, 4, … steps and then the remainder reaches every count.
      for (long batch = 1; steps > 0; steps -= batch, batch *= 2) {
        Progress.check();
        long price = ShapeSpace.times(space.price(mode), Math.min(batch, steps));
        LongStream raised = LongStream.of(costs).map(cost -> ShapeSpace.plus(cost, price));
        LongStream both = LongStream.concat(LongStream.of(costs), raised);
        costs = fewEnough(both.filter(cost -> cost < problem.budget()).sorted().distinct());
      }
    }
    return costs;
  }

  private long[] fewEnough(LongStream budgets) {
    long[] some = budgets.limit(MOST_SPLITS + 1).toArray();
    if (some.length > MOST_SPLITS) {
      throw new SlowSolverException(
          "At epsilon %s there are at least %s budget splits, and the limit is %s: take a larger"
              + " epsilon, or the solver exact.",
          epsilon, Text.count(some.length), Text.count(MOST_SPLITS));
    }
    return some;
  }

  private Shape solve(SplitProblem split) {
    Shape shape = solver.solve(split);
    if (!split.isFeasible(shape)) {
      throw new BadInputException(
          "The split solver returned %s for core budget %d and factor budget %d: return a shape"
              + " that the split's isFeasible accepts.",
          shape, split.coreBudget(), split.factorBudget());
    }
    return shape;
  }

  private Guarantee guarantee() {
    if (solver instanceof IntegerProgram || solver instanceof GuessAndRound) {
      return Guarantee.of(1 - 3 * epsilon, "Theorem 4.6");
    }
    return new Guarantee(
        0,
        "No guarantee, unless the split solver keeps 1 - epsilon of each optimum (Theorem 4.6).");
  }

  @Override
  public String toString() {
    return solver + (sweepFactors ? "" : " as printed") + ", epsilon " + epsilon;
  }
}
