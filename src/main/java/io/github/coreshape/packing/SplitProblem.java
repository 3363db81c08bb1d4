package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Subproblem (11): a knapsack with two budgets, in which one item is taken from each mode.
 *
 * <pre>
 * maximize    Σₙ p⁽ⁿ⁾(Rₙ)               p is the prefix sum of the mode's sequence
 * subject to  Σₙ log Rₙ ≤ log c_core
 *             Σₙ Iₙ Rₙ  ≤ c_factor
 * </pre>
 *
 * Ranks that gain nothing, or that do not fit even beside the smallest other ranks, are left out.
 */
public final class SplitProblem {
  /**
   * One choice of rank, measured against the least rank of its mode, which thus weighs and gains 0.
   *
   * @param mode the mode
   * @param rank the rank
   * @param profit the rise in the prefix sum
   * @param coreWeight the rise in log Rₙ
   * @param factorWeight the rise in Iₙ Rₙ
   */
  public record Item(int mode, int rank, double profit, double coreWeight, long factorWeight) {}

  final ShapeSpace space;
  final Objective objective;
  private final long coreBudget;
  private final long factorBudget;
  private final int[] most;

  /** Takes budgets that the smallest shape fits, and a cap on the ranks that are free. */
  SplitProblem(PackingProblem problem, long coreBudget, long factorBudget, int rankCap) {
    space = problem.space;
    objective = problem.objective;
    this.coreBudget = coreBudget;
    this.factorBudget = factorBudget;
    int[] smallest = space.smallest();
    most = new int[smallest.length];
    Arrays.setAll(
        most,
        n -> largest(n, smallest, Math.max(smallest[n], Math.min(rankCap, objective.top(n)))));
  }

  /** Returns the subproblem with these two budgets, in place of the problem's own. */
  public static SplitProblem of(PackingProblem problem, long coreBudget, long factorBudget) {
    int[] smallest = problem.space.smallest();
    long core = ShapeSpace.coreCost(smallest);
    long factors = problem.space.factorCost(smallest);
    if (coreBudget < core || factorBudget < factors) {
      throw new BadInputException(
          "No shape fits a core budget of %d and a factor budget of %d: the least are %d and %d.",
          coreBudget, factorBudget, core, factors);
    }
    long limit = Long.MAX_VALUE - 1; // Long.MAX_VALUE stands for a cost that overflowed.
    return new SplitProblem(
        problem, Math.min(coreBudget, limit), Math.min(factorBudget, limit), Integer.MAX_VALUE);
  }

  /** Returns N, the number of modes. */
  public int order() {
    return most.length;
  }

  /** Returns c_core. */
  public long coreBudget() {
    return coreBudget;
  }

  /** Returns c_factor. */
  public long factorBudget() {
    return factorBudget;
  }

  /** Returns the items of one mode, by rising rank. */
  public List<Item> items(int mode) {
    int least = space.least(mode);
    return IntStream.rangeClosed(least, most[mode])
        .mapToObj(
            rank ->
                new Item(
                    mode,
                    rank,
                    profit(mode, rank),
                    Math.log((double) rank / least),
                    space.price(mode) * (rank - least)))
        .toList();
  }

  /** Tells, in exact integers, whether a shape is made of items and fits both budgets. */
  public boolean isFeasible(Shape shape) {
    return shape.order() == order()
        && IntStream.range(0, order())
            .allMatch(n -> space.least(n) <= shape.rank(n) && shape.rank(n) <= most[n])
        && fits(shape.toArray());
  }

  boolean fits(int[] ranks) {
    return ShapeSpace.coreCost(ranks) <= coreBudget && space.factorCost(ranks) <= factorBudget;
  }

  /** Returns the items of every mode but those of the least ranks, which gain nothing. */
  List<Item> gainfulItems() {
    return IntStream.range(0, order()).boxed().flatMap(n -> items(n).stream().skip(1)).toList();
  }

  /** Returns the profit of one item. */
  double profit(int mode, int rank) {
    return objective.profit(mode, rank);
  }

  /** Returns the profit of a shape: f(r) less f of the smallest shape. */
  double profit(int[] ranks) {
    double profit = 0;
    for (int mode = 0; mode < ranks.length; mode++) {
      profit += profit(mode, ranks[mode]);
    }
    return profit;
  }

  /** Returns the shape of the largest items, which need not fit together. */
  int[] most() {
    return most.clone();
  }

  /** Returns how much the core weights of modes still at their least may add to these ranks. */
  double coreRoom(int[] ranks) {
    // A free mode starts at rank 1, so the core grows by a whole factor. The half keeps the
    // rounding of logarithms from cutting off the largest one.
    long factor = coreBudget / ShapeSpace.coreCost(ranks);
    return Math.log(factor + 0.5);
  }

  /** Returns how much the factor weights may add to those of these ranks. */
  long factorRoom(int[] ranks) {
    return factorBudget - space.factorCost(ranks);
  }

  /** Returns the largest rank up to {@code cap} that fits beside the others of a feasible shape. */
  int largest(int mode, int[] ranks, int cap) {
    long byCore = coreBudget / (ShapeSpace.coreCost(ranks) / ranks[mode]);
    long steps = space.isWhole(mode) ? 0 : Math.min(cap, factorRoom(ranks) / space.price(mode));
    return (int) Math.min(cap, Math.min(byCore, ranks[mode] + steps));
  }

  @Override
  public String toString() {
    return "Core budget " + Text.count(coreBudget) + ", factor budget " + Text.count(factorBudget);
  }
}
