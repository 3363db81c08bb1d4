package io.github.coreshape.packing;

/** An algorithm for subproblem (11), which Algorithm 2 calls once for each budget split. */
@FunctionalInterface
public interface SplitSolver {
  /** Returns a shape that fits both budgets. The smallest shape always does. */
  Shape solve(SplitProblem split);

  /** Returns the solver that hands the split to ojAlgo's integer programming (Remark 4.5). */
  static SplitSolver integerProgram() {
    return new IntegerProgram();
  }

  /** Returns the scheme of Theorem 4.4, which keeps 1 − ε of the optimum, for 0 &lt; ε ≤ 1. */
  static SplitSolver guessAndRound(double epsilon) {
    return new GuessAndRound(Epsilon.upToOne(epsilon, "guessing and rounding"));
  }
}
