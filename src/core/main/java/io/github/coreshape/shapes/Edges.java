package io.github.coreshape.shapes;

import io.github.coreshape.base.Bisection;
import io.github.coreshape.base.SmallBudgetException;
import io.github.coreshape.base.Text;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/**
 * The shapes of a format, as searches and proofs need them: how each rank cuts the modes in two,
 * and which ranks a budget can pay for. The cuts must be those of one tree.
 */
public interface Edges {
  /** Returns, for each edge, the modes on one of its sides. */
  List<Set<Integer>> sides();

  /** Returns an edge that has one mode alone on a side, in a tensor of this order. */
  default OptionalInt cuttingOff(int mode, int order) {
    List<Set<Integer>> sides = sides();
    return sides.contains(Set.of(mode))
        ? OptionalInt.of(sides.indexOf(Set.of(mode)))
        : IntStream.range(0, sides.size())
            .filter(e -> sides.get(e).size() == order - 1 && !sides.get(e).contains(mode))
            .findFirst();
  }

  /** Returns the smallest ranks that are allowed. */
  int[] smallest();

  /**
   * Lowers ranks to what is allowed and of use. Every decomposition at the given ranks or below
   * equals one at the returned ranks or below, which is no larger.
   */
  int[] usable(int[] ranks);

  /**
   * Returns a count of numbers that no usable shape with at least these ranks is below. For a
   * usable shape it is its cost.
   */
  long leastCost(int[] ranks);

  /** Returns the numbers that a decomposition at these ranks stores. */
  long cost(int[] ranks);

  /** Tells whether a shape costs no more than the budget. A cost that overflowed fits none. */
  default boolean fits(int[] ranks, long budget) {
    return cost(ranks) <= Math.min(budget, Long.MAX_VALUE - 1);
  }

  /** Refuses a budget that the cheapest shape exceeds. */
  default void checkBudget(long budget) {
    if (!fits(smallest(), budget)) {
      throw new SmallBudgetException(
          "A budget of %s is too small for a %s: the least is %s, the cost of shape %s.",
          Text.count(budget), this, Text.count(cost(smallest())), ShapeSpace.spell(smallest()));
    }
  }

  /**
   * Orders shapes of equal objective: by cost, then by the product of the ranks, then one by one.
   */
  default Comparator<int[]> cheapestFirst() {
    return Comparator.comparingLong(this::cost)
        .thenComparingLong(ShapeSpace::coreCost)
        .thenComparing(Arrays::compare);
  }

  /**
   * Returns the largest rank of an edge, up to a limit, that a budget may pay for beside the
   * others.
   */
  default int affordable(int[] ranks, int edge, int limit, long budget) {
    int[] tried = ranks.clone();
    LongPredicate fits =
        rank -> {
          tried[edge] = (int) rank;
          return leastCost(tried) <= budget;
        };
    return ranks[edge] >= limit || fits.test(limit)
        ? limit
        : (int) Bisection.last(ranks[edge], limit, fits);
  }
}
