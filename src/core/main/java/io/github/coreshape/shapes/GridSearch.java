package io.github.coreshape.shapes;

import java.util.Comparator;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Grid search (Lemma 4.3): tries only the ranks ⌈(1 + ε)ᵏ⌉, and keeps at least 1/(1 + ε) of the
 * optimum over any downward-closed set of shapes (Definition 4.2).
 */
public record GridSearch(double epsilon) {
  /** Checks that 0 &lt; ε ≤ 1. */
  public GridSearch {
    Epsilon.check(epsilon, "grid search");
  }

  /** Returns the share of the optimum that Lemma 4.3 proves. */
  public double ratio() {
    return 1 / (1 + epsilon);
  }

  /** Returns S⁽ᵋ⁾, the ranks ⌈(1 + ε)ᵏ⌉ up to {@code most}. */
  public IntStream grid(long most) {
    return Epsilon.powers(epsilon, most, Math::ceil).mapToInt(rank -> (int) rank);
  }

  /** Returns the best feasible shape on the grid, up to the given rank in each mode. */
  public int[] best(
      Objective objective,
      IntUnaryOperator most,
      Predicate<int[]> feasible,
      Comparator<int[]> ties) {
    return new Enumeration(
            objective.order(), n -> candidates(objective, n, most.applyAsInt(n)), feasible)
        .best(
            objective,
            ties,
            ranks -> true,
            "Grid search",
            "take a larger epsilon, or the solver exact");
  }

  /** A rank whose last values are zeros is lowered to its last positive value, the top. */
  private IntStream candidates(Objective objective, int mode, int most) {
    int top = objective.top(mode);
    // The first grid point past the top, which stands for it, is at most twice as large.
    return objective.choices(mode) == 1
        ? IntStream.of(top)
        : grid(Math.min(most, 2L * top)).map(rank -> Math.min(rank, top)).distinct();
  }
}
