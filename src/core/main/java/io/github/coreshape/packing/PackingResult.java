package io.github.coreshape.packing;

import io.github.coreshape.base.Text;
import java.util.List;

/**
 * What a solver found.
 *
 * @param shape the ranks
 * @param objective f(r), the sum of the values kept
 * @param cost the numbers stored, never above the budget
 * @param guarantee how close to the optimum the objective is proven to be
 * @param splits the trace of Algorithm 2; empty for other solvers
 */
public record PackingResult(
    Shape shape, double objective, long cost, Guarantee guarantee, List<BudgetSplit> splits) {
  /** Good shapes often agree in the first five digits of their objectives. */
  private static final int DIGITS = 12;

  /** Copies the trace. */
  public PackingResult {
    splits = List.copyOf(splits);
  }

  /** Returns the result for a shape, with no trace: all that a solver of your own needs. */
  public static PackingResult of(PackingProblem problem, Shape shape, Guarantee guarantee) {
    return new PackingResult(
        shape, problem.objective(shape), problem.cost(shape), guarantee, List.of());
  }

  @Override
  public String toString() {
    String summary =
        "Shape %s: objective %s, cost %s. %s"
            .formatted(shape, Text.number(objective, DIGITS), Text.count(cost), guarantee);
    long solved = splits.stream().filter(BudgetSplit::solved).count();
    return splits.isEmpty()
        ? summary
        : summary + " Solved " + solved + " of " + splits.size() + " budget splits.";
  }
}
