package io.github.coreshape.fit.many;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ChoiceKnapsackTest {
  /** Errors are eighths, so that sums are exact and ties are common. */
  private static List<List<Option>> small(Random random) {
    return IntStream.range(0, random.nextInt(1, 6))
        .mapToObj(
            group ->
                IntStream.range(0, random.nextInt(1, 7))
                    .mapToObj(item -> option(random.nextInt(60), random.nextInt(40) / 8.0))
                    .toList())
        .toList();
  }

  /** Returns the totals of every choice. */
  private static List<Option> bruteForce(List<List<Option>> groups) {
    List<Option> totals = List.of(option(0, 0));
    for (List<Option> group : groups) {
      totals = totals.stream().flatMap(sum -> group.stream().map(item -> plus(sum, item))).toList();
    }
    return totals;
  }

  private static Option plus(Option a, Option b) {
    return option(a.size() + b.size(), a.error() + b.error());
  }

  private static Option option(long size, double error) {
    return new Option(new int[0], size, error);
  }

  /** Adds up a choice, which must take one option of each group. */
  private static Option total(List<List<Option>> groups, ChoiceKnapsack.Choice choice) {
    List<Option> taken = choice.options();
    assertEquals(groups.size(), taken.size());
    assertTrue(
        IntStream.range(0, taken.size()).allMatch(n -> groups.get(n).contains(taken.get(n))));
    return taken.stream().reduce(option(0, 0), ChoiceKnapsackTest::plus);
  }

  @Property(tries = 1500, seed = "1")
  void bothGoalsMatchBruteForce(@ForAll long seed) {
    Random random = new Random(seed);
    List<List<Option>> groups = small(random);
    List<Option> all = bruteForce(groups);
    Option some = all.get(random.nextInt(all.size()));
    long budget = some.size() + random.nextInt(4);
    Option within = total(groups, new ChoiceKnapsack(groups).within(budget));
    assertTrue(within.size() <= budget);
    assertEquals(
        all.stream().filter(c -> c.size() <= budget).mapToDouble(Option::error).min().orElseThrow(),
        within.error());
    Option reaching = total(groups, new ChoiceKnapsack(groups).reaching(some.error()));
    assertTrue(reaching.error() <= some.error());
    assertEquals(
        all.stream()
            .filter(c -> c.error() <= some.error())
            .mapToLong(Option::size)
            .min()
            .orElseThrow(),
        reaching.size());
  }

  /** Sizes span many more values than there are states, and the table over all of them is exact. */
  @Property(tries = 10, seed = "2")
  void longCurvesComeWithinAHairOfTheTable(@ForAll long seed) {
    Random random = new Random(seed);
    List<List<Option>> groups = new ArrayList<>();
    for (int group = 0; group < 12; group++) {
      int step = random.nextInt(50, 900);
      double decay = random.nextDouble(0.1, 1);
      groups.add(
          IntStream.rangeClosed(1, 40)
              .mapToObj(r -> option((long) r * step, Math.pow(r, -decay) + random.nextDouble(0.01)))
              .toList());
    }
    int budget = 15 * ChoiceKnapsack.STATES;
    double[] least = new double[budget + 1];
    for (List<Option> group : groups) {
      double[] next = new double[budget + 1];
      Arrays.fill(next, Double.POSITIVE_INFINITY);
      for (Option item : group) {
        for (int size = (int) item.size(); size <= budget; size++) {
          next[size] = Math.min(next[size], least[size - (int) item.size()] + item.error());
        }
      }
      least = next;
    }
    Option found = total(groups, new ChoiceKnapsack(groups).within(budget));
    assertTrue(found.size() <= budget);
    assertEquals(least[budget], found.error(), 2e-4 * least[budget]);
  }
}
