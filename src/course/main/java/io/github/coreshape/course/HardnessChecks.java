package io.github.coreshape.course;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.math.NumberUtils;

/** The checks of notebook 04, on hardness. */
public final class HardnessChecks {
  private static final int MOST_WEIGHTS = 20;

  private HardnessChecks() {}

  /** Checks six weights that balance, but not three against three. */
  public static Verdict nearMiss(Supplier<long[]> answer) {
    return Trial.once(
        trial -> {
          long[] weights = trial.given("weights", answer.get());
          trial.require(
              weights.length == 6 && NumberUtils.min(weights) >= 1, "Give six, each 1 or more.");
          trial.require(halves(weights).findAny().isPresent(), "No split of them balances at all.");
          trial.require(!isEquipartition(weights), "They balance three against three.");
        });
  }

  /** Checks a reduction from PARTITION to EQUIPARTITION. */
  public static Verdict equalize(UnaryOperator<long[]> answer) {
    return Trial.many(
        trial -> {
          long[] weights = trial.given("weights", trial.numbers(1 + trial.size, 1, 2 + trial.size));
          boolean balances = halves(weights).findAny().isPresent();
          long[] made = trial.given("your weights", answer.apply(weights));
          boolean even = made.length > 0 && made.length % 2 == 0 && made.length <= MOST_WEIGHTS;
          trial.require(
              even && NumberUtils.min(made) >= 1, "Give 2, 4, … or 20 weights, each 1 or more.");
          trial.given("the given weights balance", balances);
          trial.expect("That yours have two equal halves", balances, isEquipartition(made));
        });
  }

  /** Checks the least order at which the budget pays for no more than half of the switches. */
  public static Verdict leastOrder(Function<long[], Number> answer) {
    return Trial.many(
        trial -> {
          long[] weights = trial.numbers(4 + 2 * (trial.size / 3), 1, 3);
          // Only beside a heavy weight are the others light enough to pay for one more doubling.
          weights[trial.between(0, weights.length - 1)] = trial.between(1, 8 << (2 * trial.size));
          Arrays.setAll(weights, i -> 2 * weights[i]);
          int order = trial.given("weights", weights).length;
          while (paysForTooMany(weights, order - weights.length)) {
            order++;
          }
          trial.expect(order, answer.apply(weights));
        });
  }

  /** Tries every setting of the switches. The padding's factors cost what the budget gives them. */
  private static boolean paysForTooMany(long[] weights, int padding) {
    long total = Arrays.stream(weights).sum();
    long budget = (1L << (padding + weights.length / 2)) + 3 * total / 2;
    return IntStream.range(0, 1 << weights.length)
        .filter(on -> 2 * Integer.bitCount(on) > weights.length)
        .mapToLong(on -> (1L << (padding + Integer.bitCount(on))) + total + sum(weights, on))
        .anyMatch(cost -> cost <= budget);
  }

  /** Checks the count of subsets with half of the weights and half of the sum, for up to 40. */
  public static Verdict balancedSides(Function<long[], Number> answer) {
    return Trial.many(
        trial -> {
          int count = 2 * trial.between(1, trial.size < 5 ? 2 * trial.size : 20);
          long[] weights = trial.given("weights", trial.numbers(count, 1, 2 + trial.size));
          long total = Arrays.stream(weights).sum();
          // Ways by the left side's lead, first in weights and then in sum, packed into one key.
          long oneWeight = 2 * total + 1;
          Map<Long, Long> ways = Map.of(0L, 1L);
          for (long weight : weights) {
            Map<Long, Long> next = new HashMap<>();
            ways.forEach((lead, n) -> next.merge(lead + oneWeight + weight, n, Long::sum));
            ways.forEach((lead, n) -> next.merge(lead - oneWeight - weight, n, Long::sum));
            ways = next;
          }
          trial.expect(ways.getOrDefault(0L, 0L), answer.apply(weights));
        });
  }

  private static long sum(long[] weights, int subset) {
    return IntStream.range(0, weights.length).mapToLong(i -> (subset >> i & 1) * weights[i]).sum();
  }

  private static boolean isEquipartition(long[] weights) {
    return halves(weights).anyMatch(subset -> 2 * Integer.bitCount(subset) == weights.length);
  }

  /** Returns, as bit masks, the subsets that hold half of the total. */
  private static IntStream halves(long[] weights) {
    long total = Arrays.stream(weights).sum();
    return IntStream.range(0, 1 << weights.length)
        .filter(subset -> 2 * sum(weights, subset) == total);
  }
}
