package io.github.coreshape.packing;

import io.github.coreshape.base.Text;
import io.github.coreshape.shapes.Objective;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
    objective.checkMode(mode);
    return items(mode, space.least(mode), most[mode]).toList();
  }

  private Stream<Item> items(int mode, int low, int high) {
    return IntStream.rangeClosed(low, high)
        .mapToObj(
            rank ->
                new Item(
                    mode,
                    rank,
                    objective.profit(mode, rank) - objective.profit(mode, low),
                    Math.log((double) rank / low),
                    space.price(mode) * (rank - low)));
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

  /** Returns the items that gain something over the smallest shape. */
  List<Item> gainfulItems() {
    return itemsAbove(space.smallest(), most);
  }

  /**
   * Returns the items up to {@code high} that gain something over {@code low}, measured from it.
   */
  List<Item> itemsAbove(int[] low, int[] high) {
    return IntStream.range(0, order())
        .boxed()
        .flatMap(n -> items(n, low[n], high[n]))
        .filter(item -> item.profit() > 0)
        .toList();
  }

  /** Returns the shape of the largest items, which need not fit together. */
  int[] most() {
    return most.clone();
  }

  /** Returns how much of the factor budget these ranks leave. */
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
