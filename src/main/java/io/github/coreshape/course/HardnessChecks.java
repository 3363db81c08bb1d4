package io.github.coreshape.course;

import io.github.coreshape.packing.hardness.EquipartitionReduction;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The checks of notebook 04, on hardness. */
public final class HardnessChecks {
  private static final int MOST_WEIGHTS = 20;

  private HardnessChecks() {}

  /** Checks the order N of the gadget for some even weights. */
  public static Verdict order(ToIntFunction<long[]> answer) {
    return Trial.many(
        trial -> {
          long[] halves = trial.numbers(2 * trial.size, 1, 1 << (2 * trial.size));
          long[] weights = trial.given("weights", Arrays.stream(halves).map(w -> 2 * w).toArray());
          trial.expect(
              EquipartitionReduction.of(weights).problem().order(), answer.applyAsInt(weights));
        });
  }

  /** Checks six weights that balance, but not three against three. */
  public static Verdict nearMiss(Supplier<long[]> answer) {
    return Trial.once(
        trial -> {
          long[] weights = trial.given("weights", answer.get());
          trial.require(
              weights.length == 6 && Arrays.stream(weights).allMatch(w -> w >= 1),
              "There should be six weights, each 1 or more.");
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
          trial.require(
              made.length > 0
                  && made.length % 2 == 0
                  && made.length <= MOST_WEIGHTS
                  && Arrays.stream(made).allMatch(w -> w >= 1),
              "There should be an even number of weights, 2 to 20, each 1 or more.");
          trial.require(
              balances == isEquipartition(made),
              balances
                  ? "The given weights balance, but yours have no two equal halves."
                  : "The given weights do not balance, but yours have two equal halves.");
        });
  }

  private static boolean isEquipartition(long[] weights) {
    return halves(weights).anyMatch(subset -> 2 * Integer.bitCount(subset) == weights.length);
  }

  /** Returns, as bit masks, the subsets that hold half of the total. */
  private static IntStream halves(long[] weights) {
    return IntStream.range(0, 1 << weights.length)
        .filter(
            subset ->
                IntStream.range(0, weights.length)
                        .mapToLong(i -> (subset >> i & 1) == 1 ? weights[i] : -weights[i])
                        .sum()
                    == 0);
  }
}
