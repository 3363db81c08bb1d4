package io.github.coreshape.fit;

import io.github.coreshape.base.Progress;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The multiple-choice knapsack: take one item of each group, for the least total error within a
 * total size, or for the least size within an error.
 *
 * <p>Give each unit of size a price λ, and call error + λ · size the cost of an item. Each group's
 * item of least cost is then a choice that nothing of its size beats, and bisection on λ brings it
 * near the limit. A better choice can exceed that least cost only by a known gap, so a dynamic
 * program over the total size needs only the few items and partial choices within the gap.
 *
 * <p>The answer is exact unless those partial choices span more than {@link #STATES} sizes. Then
 * neighbouring sizes share a state, and the answer is still no worse than that of the price.
 */
public final class ChoiceKnapsack {
  /** The most partial choices that are kept after each group. */
  static final int STATES = 4096;

  /** At this price the smallest item of each group is the cheapest, and no cost overflows. */
  private static final double HIGHEST_PRICE = 1e200;

  private static final Comparator<Choice> BY_SIZE = Comparator.comparingLong(Choice::size);
  private static final Comparator<Choice> BY_ERROR = Comparator.comparingDouble(Choice::error);

  /** What may be taken of a group. Neither figure is negative. */
  public record Item(long size, double error) {}

  /** An item of each of the first few groups, last first, with their totals. */
  private record Choice(long size, double error, int group, int item, @Nullable Choice earlier) {
    static final Choice NONE = new Choice(0, 0, -1, -1, null);

    Choice and(List<Item> next, int taken) {
      Item added = next.get(taken);
      return new Choice(size + added.size, error + added.error, group + 1, taken, this);
    }

    double cost(double price) {
      return error + price * (double) size;
    }
  }

  private final List<List<Item>> groups;

  /** Takes groups of at least one item each. */
  public ChoiceKnapsack(List<List<Item>> groups) {
    this.groups = groups;
  }

  /** Returns each group's item in the choice of least error within a size that some choice has. */
  public int[] within(long budget) {
    double price = priceWithin(budget);
    return best(price, new Item(budget, atPrice(price).error), BY_ERROR.thenComparing(BY_SIZE));
  }

  /** Returns each group's item in the smallest choice within an error that some choice has. */
  public int[] reaching(double error) {
    double price = Math.max(0, Math.nextDown(lowestPrice(total -> total.error > error)));
    return best(price, new Item(atPrice(price).size, error), BY_SIZE.thenComparing(BY_ERROR));
  }

  /** Returns the price at which the groups' cheapest items just fit in a size. */
  public double priceWithin(long budget) {
    return lowestPrice(choice -> choice.size <= budget);
  }

  /** Bisects the bits of a double, which for positive ones are in the order of the values. */
  private double lowestPrice(Predicate<Choice> holds) {
    long low = -1;
    long high = Double.doubleToLongBits(HIGHEST_PRICE);
    while (high - low > 1) {
      long middle = low + (high - low) / 2;
      if (holds.test(atPrice(Double.longBitsToDouble(middle)))) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return Double.longBitsToDouble(high);
  }

  private Choice atPrice(double price) {
    Choice choice = Choice.NONE;
    for (List<Item> group : groups) {
      choice = choice.and(group, cheapest(group, price));
    }
    return choice;
  }

  /** Returns the item of a group whose error + price · size is least. */
  private static int cheapest(List<Item> group, double price) {
    int best = 0;
    for (int item = 1; item < group.size(); item++) {
      double excess = excess(group.get(item), group.get(best), price);
      if (excess < 0 || (excess == 0 && group.get(item).size < group.get(best).size)) {
        best = item;
      }
    }
    return best;
  }

  private static double excess(Item item, Item other, double price) {
    return (item.error - other.error) + price * (double) (item.size - other.size);
  }

  /** Returns the best choice within both figures of a limit, which the one at a price is. */
  private int[] best(double price, Item limit, Comparator<Choice> order) {
    Choice known = atPrice(price);
    // The factor keeps rounding from hiding a choice that is just as good.
    double gap = (limit.error + price * (double) limit.size) * (1 + 1e-13) - known.cost(price);
    Choice[] states = {Choice.NONE};
    Choice least = Choice.NONE;
    for (int at = 0; at < groups.size() && states.length > 0; at++) {
      Progress.check();
      List<Item> group = groups.get(at);
      least = least.and(group, cheapest(group, price));
      states = extended(states, group, price, least.cost(price) + gap, gap, limit.size);
    }
    Stream<Choice> within = Arrays.stream(states).filter(state -> state.error <= limit.error);
    Choice choice = within.reduce(known, BinaryOperator.minBy(order));
    int[] items = new int[groups.size()];
    for (; choice.earlier != null; choice = choice.earlier) {
      items[choice.group] = choice.item;
    }
    return items;
  }

  /** One step of the dynamic program: adds each item of a group to each state. */
  private static Choice[] extended(
      Choice[] states, List<Item> group, double price, double ceiling, double gap, long most) {
    Item cheapest = group.get(cheapest(group, price));
    int[] items =
        IntStream.range(0, group.size())
            .filter(item -> excess(group.get(item), cheapest, price) <= gap)
            .toArray();
    var sizes = Arrays.stream(items).mapToLong(item -> group.get(item).size).summaryStatistics();
    long first = states[0].size + sizes.getMin();
    long last = Math.min(most, states[states.length - 1].size + sizes.getMax());
    long width = Math.max(0, last - first) / STATES + 1;
    Choice[] next = new Choice[STATES];
    for (Choice state : states) {
      for (int item : items) {
        Choice choice = state.and(group, item);
        if (choice.size <= most && choice.cost(price) <= ceiling) {
          int slot = (int) ((choice.size - first) / width);
          if (next[slot] == null || choice.cost(price) < next[slot].cost(price)) {
            next[slot] = choice;
          }
        }
      }
    }
    return Arrays.stream(next).filter(Objects::nonNull).toArray(Choice[]::new);
  }
}
