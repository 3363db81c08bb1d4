package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.packing.SplitSchedule.Entry;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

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
 * beat the best shape so far are skipped.
 */
public final class BudgetSplits implements PackingSolver {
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
    List<Entry> entries = SplitSchedule.of(problem, epsilon, sweepFactors);
    List<SplitProblem> splits = entries.stream().map(Entry::split).toList();
    refuseIfLong(problem, splits);
    Comparator<int[]> bestFirst = problem.objective.bestFirst(problem.cheapestFirst());
    Shape[] shapes = new Shape[splits.size()];
    int[] best = problem.space.smallest();
    try (Progress progress = Progress.of("Budget splits", skipping ? 0 : splits.size())) {
      SplitQueue queue = new SplitQueue(splits);
      OptionalInt next = queue.next(Double.NEGATIVE_INFINITY);
      while (next.isPresent()) {
        SplitProblem split = splits.get(next.getAsInt());
        Shape shape = solve(split); // Lines 3 and 7.
        shapes[next.getAsInt()] = shape;
        best = bestFirst.compare(shape.toArray(), best) < 0 ? shape.toArray() : best; // Line 9.
        progress.step();
        next = queue.next(skipping ? split.profit(best) : Double.NEGATIVE_INFINITY);
      }
    }
    List<BudgetSplit> trace =
        IntStream.range(0, shapes.length)
            .mapToObj(i -> traced(problem, entries.get(i), Optional.ofNullable(shapes[i])))
            .toList();
    Shape shape = Shape.of(best);
    return new PackingResult(
        shape, problem.objective(shape), problem.cost(shape), guarantee(), trace);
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

  /**
   * Judges {@code ptas} by its most promising split, times the splits that it may have to solve.
   */
  private void refuseIfLong(PackingProblem problem, List<SplitProblem> splits) {
    if (solver instanceof GuessAndRound scheme) {
      int[] rough = PackingSolvers.bangForBuck().solve(problem).shape().toArray();
      List<SplitProblem> open =
          splits.stream()
              .filter(split -> !skipping || split.profit(split.most()) > split.profit(rough))
              .toList();
      open.stream()
          .max(Comparator.comparingDouble(split -> split.profit(split.most())))
          .ifPresent(widest -> scheme.refuseIfLong(widest, open.size()));
    }
  }

  private Guarantee guarantee() {
    if (solver instanceof IntegerProgram
        || (solver instanceof GuessAndRound scheme && scheme.epsilon <= epsilon)) {
      return Guarantee.of(1 - 3 * epsilon, "Theorem 4.6");
    }
    return new Guarantee(
        0,
        "No guarantee, unless the split solver keeps 1 - epsilon of each optimum (Theorem 4.6).");
  }

  private static BudgetSplit traced(PackingProblem problem, Entry entry, Optional<Shape> shape) {
    return new BudgetSplit(
        entry.phase(),
        entry.split().coreBudget(),
        entry.split().factorBudget(),
        shape,
        shape.map(problem::objective).orElse(Double.NaN));
  }

  @Override
  public String toString() {
    return solver + (sweepFactors ? "" : " as printed") + ", epsilon " + epsilon;
  }
}
