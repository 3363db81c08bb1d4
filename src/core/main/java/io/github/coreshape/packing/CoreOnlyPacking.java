package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.shapes.GridSearch;
import io.github.coreshape.shapes.Objective;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tucker packing when only the core counts (Section 4.1): maximize f(r) subject to ∏ Rₙ ≤ c. Prefix
 * sums and logarithms turn it into the multiple-choice knapsack problem (8), which has an FPTAS.
 *
 * <pre>{@code
 * CoreOnlyPacking knapsack = CoreOnlyPacking.of(new double[][] {{9, 4, 1}, {8, 5, 2}}, 6);
 * knapsack.solve(0.01).shape()   // 2x3
 * }</pre>
 */
public final class CoreOnlyPacking {
  private static final double MOST_CELLS = 2e7;
  private static final double MOST_STEPS = 1e11;

  private final Objective objective;
  private final long budget;

  private CoreOnlyPacking(double[][] values, long budget) {
    this.budget = Math.min(budget, Long.MAX_VALUE - 1);
    int[] ones = Arrays.stream(values).mapToInt(a -> 1).toArray();
    objective = new Objective(values, ones, mode -> (int) Math.min(values[mode].length, budget));
  }

  /**
   * Returns the problem for one non-increasing sequence a mode, and a core of at most c entries.
   */
  public static CoreOnlyPacking of(double[][] sequences, long coreBudget) {
    if (coreBudget < 1) {
      throw new BadInputException("A core budget of %d is too small: the least is 1.", coreBudget);
    }
    return new CoreOnlyPacking(Objective.checked(sequences, "mode"), coreBudget);
  }

  /** Returns the profit of an item, the prefix sum p = a₁ + … + a_rank. Its weight is log rank. */
  private double prefix(int mode, int rank) {
    return objective.gain(mode, 1) + objective.profit(mode, rank);
  }

  /**
   * Runs the FPTAS of Theorem 4.1, which keeps 1 − ε of the optimum in O(N² ε⁻¹ Σ Iₙ) steps, for 0
   * &lt; ε ≤ 1. The result's cost is the size of the core.
   */
  public PackingResult solve(double epsilon) {
    GridSearch.checkEpsilon(epsilon);
    int[][] scaled = scaledProfits(epsilon);
    // lightest[q] is the least weight with scaled profit q. It is kept as the product ∏ Rₙ, which
    // orders shapes as Σ log Rₙ does, but with no rounding.
    long[] lightest = {1};
    int[][] choice = new int[scaled.length][];
    for (int mode = 0; mode < scaled.length; mode++) {
      long[] next = new long[lightest.length + scaled[mode][scaled[mode].length - 1]];
      Arrays.fill(next, Long.MAX_VALUE);
      choice[mode] = new int[next.length];
      for (int rank = 1; rank <= scaled[mode].length; rank++) {
        Progress.check();
        for (int q = 0; q < lightest.length; q++) {
          long core = ShapeSpace.times(lightest[q], rank);
          int profit = q + scaled[mode][rank - 1];
          if (core < next[profit]) {
            next[profit] = core;
            choice[mode][profit] = rank;
          }
        }
      }
      lightest = next;
    }
    // Take the largest profit that fits, and walk back through the choices.
    int profit = lightest.length - 1;
    while (lightest[profit] > budget) {
      profit--;
    }
    int[] ranks = new int[scaled.length];
    for (int mode = scaled.length - 1; mode >= 0; mode--) {
      ranks[mode] = choice[mode][profit];
      profit -= scaled[mode][ranks[mode] - 1];
    }
    return new PackingResult(
        Shape.of(ranks),
        objective.value(ranks),
        ShapeSpace.coreCost(ranks),
        Guarantee.of(1 - epsilon, "Theorem 4.1"),
        List.of());
  }

  /**
   * Rounds profits down to multiples of εP/N, where P is the largest profit of an item that fits.
   * The N items of a shape then lose at most εP, and P is at most the optimum.
   */
  private int[][] scaledProfits(double epsilon) {
    int order = objective.order();
    double levels = order / epsilon;
    double cells = levels * order * order;
    double steps = levels * order * IntStream.range(0, order).mapToDouble(objective::top).sum();
    if (cells > MOST_CELLS || steps > MOST_STEPS) {
      throw new BadInputException(
          "At epsilon %s the core-only FPTAS would fill %.0e cells in %.0e steps: take a larger"
              + " epsilon.",
          epsilon, cells, steps);
    }
    double largest =
        IntStream.range(0, order)
            .mapToDouble(mode -> prefix(mode, objective.top(mode)))
            .reduce(Double.MIN_VALUE, Math::max);
    int[][] scaled = new int[order][];
    Arrays.setAll(
        scaled,
        mode ->
            IntStream.rangeClosed(1, objective.top(mode))
                .map(rank -> (int) (prefix(mode, rank) / largest * levels))
                .toArray());
    return scaled;
  }
}
