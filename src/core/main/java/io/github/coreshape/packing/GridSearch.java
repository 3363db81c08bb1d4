package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Grid search (Lemma 4.3): tries only the ranks ⌈(1 + ε)ᵏ⌉, and keeps at least 1/(1 + ε) of the
 * optimum over any downward-closed set of shapes (Definition 4.2).
 *
 * <pre>{@code
 * double[][] sequences = {{9, 4, 3, 1}, {8, 5, 2, 1}};
 * GridSearch.maximize(sequences, 1.0, r -> r[0] * r[1] <= 8)   // 4x2
 * }</pre>
 */
public final class GridSearch {
  private GridSearch() {}

  /** Returns S⁽ᵋ⁾, the ranks ⌈(1 + ε)ᵏ⌉ up to {@code size}, for 0 &lt; ε ≤ 1. */
  public static int[] grid(int size, double epsilon) {
    return Epsilon.powers(checked(epsilon), size, Math::ceil).mapToInt(r -> (int) r).toArray();
  }

  /** Returns what Lemma 4.3 proves for this ε. */
  public static Guarantee guarantee(double epsilon) {
    return Guarantee.of(1 / (1 + checked(epsilon)), "Lemma 4.3");
  }

  /**
   * Returns the best shape on the grid. A rank whose last values are zeros is lowered to its last
   * positive value.
   *
   * @param sequences one non-increasing sequence for each rank, as long as the rank may be
   * @param feasible tells whether ranks are in the set; it must not change or keep the array
   * @throws BadInputException if more than 10⁹ shapes of the grid are feasible, or none is
   */
  public static Shape maximize(double[][] sequences, double epsilon, Predicate<int[]> feasible) {
    double[][] values = Objective.checked(sequences);
    int[] ones = Arrays.stream(values).mapToInt(a -> 1).toArray();
    int[] most = Arrays.stream(values).mapToInt(a -> a.length).toArray();
    if (!feasible.test(ones)) {
      throw new BadInputException(
          "Not even shape %s is feasible: give a downward-closed set that is not empty.",
          Shape.of(ones));
    }
    Comparator<int[]> ties =
        Comparator.comparingLong(ShapeSpace::coreCost).thenComparing(Arrays::compare);
    return search(new Objective(values, ones, most), n -> most[n], epsilon, feasible, ties);
  }

  static PackingResult solve(PackingProblem problem, double epsilon) {
    Shape best =
        search(
            problem.objective,
            problem.space::most,
            epsilon,
            problem::fits,
            problem.cheapestFirst());
    return PackingResult.of(problem, best, guarantee(epsilon));
  }

  static double checked(double epsilon) {
    return Epsilon.upToOne(epsilon, "grid search");
  }

  private static Shape search(
      Objective objective,
      IntUnaryOperator most,
      double epsilon,
      Predicate<int[]> feasible,
      Comparator<int[]> ties) {
    int[][] grids = new int[objective.order()][];
    Arrays.setAll(grids, mode -> candidates(objective, mode, most.applyAsInt(mode), epsilon));
    return new Enumeration(objective, grids, feasible, ties)
        .best("Grid search", "take a larger epsilon, or the solver exact");
  }

  private static int[] candidates(Objective objective, int mode, int most, double epsilon) {
    if (objective.choices(mode) == 1) {
      return new int[] {objective.least(mode)};
    }
    int top = objective.top(mode);
    // The first grid point past the top, which stands for it, is at most twice as large.
    return IntStream.of(grid((int) Math.min(most, 2L * top), epsilon))
        .map(rank -> Math.min(rank, top))
        .distinct()
        .toArray();
  }
}
