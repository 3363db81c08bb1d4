package io.github.coreshape.fit.many;

import io.github.coreshape.base.Bisection;
import io.github.coreshape.base.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The multiple-choice knapsack: take one option of each group, for the least total error within a
 * total size, or for the least size within an error.
 *
 * <p>Give each unit of size a price λ, and call error + λ · size the cost of an option. Each
 * group's option of least cost is then a choice that nothing of its size beats, and bisection on λ
 * brings it near the limit. A better choice can exceed that least cost only by a known gap, so a
 * dynamic program over the total size needs only the few options and partial choices within the
 * gap.
 *
 * <p>The answer is exact unless those partial choices span more than {@link #STATES} sizes. Then
 * neighbouring sizes share a state, and the answer is still no worse than that of the price.
 */
record ChoiceKnapsack(List<List<Option>> groups) {
  /** The most partial choices that are kept after each group. */
  static final int STATES = 4096;

  /** At this price the smallest option of each group is the cheapest, and no cost overflows. */
  private static final double HIGHEST_PRICE = 1e200;

  private static final Comparator<Choice> BY_SIZE = Comparator.comparingLong(Choice::size);
  private static final Comparator<Choice> BY_ERROR = Comparator.comparingDouble(Choice::error);

  /** An option of each of the first few groups, with their totals. */
  record Choice(long size, double error, @Nullable Choice earlier, @Nullable Option last) {
    static final Choice NONE = new Choice(0, 0, null, null);

    Choice and(Option next) {
      return new Choice(size + next.size(), error + next.error(), this, next);
    }

    double cost(double price) {
      return error + price * (double) size;
    }

    /** Returns the options in the order of the groups. */
    List<Option> options() {
      List<Option> options = new ArrayList<>();
      for (Choice choice = this; choice.earlier != null; choice = choice.earlier) {
        options.add(0, choice.last);
      }
      return options;
    }
  }

  /** Returns the choice of least error within a size that some choice has. */
  Choice within(long budget) {
    double price = priceWithin(budget);
    return best(price, budget, atPrice(price).error, BY_ERROR.thenComparing(BY_SIZE));
  }

  /** Returns the smallest choice within an error that some choice has. */
  Choice reaching(double error) {
    double price = Math.max(0, Math.nextDown(lowestPrice(total -> total.error > error)));
    return best(price, atPrice(price).size, error, BY_SIZE.thenComparing(BY_ERROR));
  }

  /** Returns the price at which the groups' cheapest options just fit in a size. */
  double priceWithin(long budget) {
    return lowestPrice(choice -> choice.size <= budget);
  }

  /** Bisects the bits of a double, which for positive ones are in the order of the values. */
  private double lowestPrice(Predicate<Choice> holds) {
    LongPredicate fails = bits -> !holds.test(atPrice(Double.longBitsToDouble(bits)));
    return Double.longBitsToDouble(
        Bisection.last(-1, Double.doubleToLongBits(HIGHEST_PRICE), fails) + 1);
  }

  private Choice atPrice(double price) {
    Choice choice = Choice.NONE;
    for (List<Option> group : groups) {
      choice = choice.and(cheapest(group, price));
    }
    return choice;
  }

  /** Returns the option of least cost, and of equal ones the smallest. */
  static Option cheapest(List<Option> group, double price) {
    Comparator<Option> byCost = (a, b) -> (int) Math.signum(excess(a, b, price));
    return Collections.min(group, byCost.thenComparingLong(Option::size));
  }

  private static double excess(Option option, Option other, double price) {
    return (option.error() - other.error()) + price * (double) (option.size() - other.size());
  }

  /** Returns the best choice within both a size and an error, which the one at a price is. */
  private Choice best(double price, long size, double error, Comparator<Choice> order) {
    Choice known = atPrice(price);
    // The factor keeps rounding from hiding a choice that is just as good.
    double gap = (error + price * (double) size) * (1 + 1e-13) - known.cost(price);
    List<Choice> states = List.of(Choice.NONE);
    Choice least = Choice.NONE;
    for (int at = 0; at < groups.size() && !states.isEmpty(); at++) {
      Progress.check();
      Option cheapest = cheapest(groups.get(at), price);
      List<Option> near =
          groups.get(at).stream().filter(one -> excess(one, cheapest, price) <= gap).toList();
      least = least.and(cheapest);
      states = extended(states, near, price, least.cost(price) + gap, size);
    }
    return states.stream()
        .filter(one -> one.error <= error)
        .reduce(known, BinaryOperator.minBy(order));
  }

  /** One step of the dynamic program: adds each option to each state, within a cost and a size. */
  private static List<Choice> extended(
      List<Choice> states, List<Option> options, double price, double mostCost, long mostSize) {
    var sizes = options.stream().mapToLong(Option::size).summaryStatistics();
    long first = states.get(0).size + sizes.getMin();
    long last = Math.min(mostSize, states.get(states.size() - 1).size + sizes.getMax());
    long width = Math.max(0, last - first) / STATES + 1;
    Choice[] next = new Choice[STATES];
    for (Choice state : states) {
      for (Option option : options) {
        Choice choice = state.and(option);
        if (choice.size <= mostSize && choice.cost(price) <= mostCost) {
          int slot = (int) ((choice.size - first) / width);
          if (next[slot] == null || choice.cost(price) < next[slot].cost(price)) {
            next[slot] = choice;
          }
        }
      }
    }
    return Arrays.stream(next).filter(Objects::nonNull).toList();
  }
}
