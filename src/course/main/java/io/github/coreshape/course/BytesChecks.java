package io.github.coreshape.course;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.ToLongBiFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The checks of notebook 09, on rounding and coding. */
public final class BytesChecks {
  private BytesChecks() {}

  /** Checks the decoder of a run of signed numbers in Elias's gamma code. */
  public static Verdict decode(Function<String, long[]> answer) {
    return Trial.many(
        trial -> {
          int most = (1 << (2 * trial.size)) - 1;
          long[] numbers = trial.numbers(trial.between(1, 1 + trial.size), -most, most);
          String bits =
              Arrays.stream(numbers).mapToObj(BytesChecks::gamma).collect(Collectors.joining());
          trial.expect(numbers, answer.apply(trial.given("bits", bits)));
        });
  }

  /** Checks the whole number q for which (value − q)² + price · (bits of q) is least. */
  public static Verdict thrifty(ToLongBiFunction<Double, Double> answer) {
    return Trial.many(
        trial -> {
          int most = 10 << trial.size;
          double value = trial.given("value", trial.between(-most, most) / 10.0);
          double price = trial.given("price", trial.between(0, 5 << trial.size) / 10.0);
          Function<Long, Double> cost = q -> Math.pow(value - q, 2) + price * gamma(q).length();
          double least =
              LongStream.rangeClosed(-most, most).mapToDouble(cost::apply).min().orElseThrow();
          long chosen = answer.applyAsLong(value, price);
          trial.expect("The cost of your " + chosen, least, cost.apply(chosen));
        });
  }

  private static String gamma(long number) {
    String digits = Long.toBinaryString(number > 0 ? 2 * number : 1 - 2 * number);
    return "0".repeat(digits.length() - 1) + digits;
  }
}
