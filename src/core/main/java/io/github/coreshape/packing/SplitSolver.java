package io.github.coreshape.packing;

/** An algorithm for subproblem (11), which Algorithm 2 calls once for each budget split. */
@FunctionalInterface
public interface SplitSolver {
  /** Returns a shape that fits both budgets. The smallest shape always does. */
  Shape solve(SplitProblem split);
}
