package io.github.coreshape.packing;

import java.util.Locale;
import java.util.Optional;

/**
 * One step in the trace of Algorithm 2: a division of the budget between the core and the factors.
 *
 * @param phase the loop that proposed the split
 * @param coreBudget the most that ∏ Rₙ may be
 * @param factorBudget the most that Σ Iₙ Rₙ may be
 * @param shape the subproblem's solution; empty if a bound showed that the split could not win
 * @param objective f of that shape; NaN if the split was skipped
 */
public record BudgetSplit(
    Phase phase, long coreBudget, long factorBudget, Optional<Shape> shape, double objective) {
  /** The loops of Algorithm 2. */
  public enum Phase {
    /** Lines 2 to 4: ranks up to ⌈1/ε⌉, under every factor budget that such ranks can use up. */
    SMALL,
    /** Lines 5 to 8: the core budget runs over the powers of 1 + ε. */
    CORE_SWEEP,
    /** From the authors' program: the factor budget runs over the powers of 1 + ε. */
    FACTOR_SWEEP;

    /** Returns the name as a table shows it, such as {@code core sweep}. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }

  static BudgetSplit unsolved(Phase phase, long coreBudget, long factorBudget) {
    return new BudgetSplit(phase, coreBudget, factorBudget, Optional.empty(), Double.NaN);
  }

  BudgetSplit with(Shape solution, double value) {
    return new BudgetSplit(phase, coreBudget, factorBudget, Optional.of(solution), value);
  }

  /** Tells whether the subproblem was solved, rather than skipped. */
  public boolean solved() {
    return shape.isPresent();
  }
}
