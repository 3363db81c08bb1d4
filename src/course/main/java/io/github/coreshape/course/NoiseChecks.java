package io.github.coreshape.course;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToIntBiFunction;
import java.util.stream.IntStream;

/** The checks of notebook 11, on the price of a number. */
public final class NoiseChecks {
  private NoiseChecks() {}

  /** Checks the degrees of freedom of a tensor train, given its lengths and inner ranks. */
  public static Verdict trainFreedom(BiFunction<long[], long[], Number> answer) {
    return Trial.many(
        trial -> {
          long[] dims = trial.given("dims", trial.numbers(1 + trial.size, 4, 9));
          long[] ranks = trial.given("ranks", trial.numbers(trial.size, 1, 4));
          long[] bonds = new long[ranks.length + 2];
          Arrays.setAll(bonds, k -> k == 0 || k > ranks.length ? 1 : ranks[k - 1]);
          long stored =
              IntStream.range(0, dims.length)
                  .mapToLong(k -> bonds[k] * dims[k] * bonds[k + 1])
                  .sum();
          long freedom = stored - Arrays.stream(ranks).map(rank -> rank * rank).sum();
          trial.expect(freedom, answer.apply(dims, ranks));
        });
  }

  /** Checks the rank of a square matrix at which loss + price · r(2n − r) is least. */
  public static Verdict pricedRank(ToIntBiFunction<double[], Double> answer) {
    return Trial.many(
        trial -> {
          double[] values = trial.given("values", trial.falling(2 + trial.size));
          double price = trial.given("price", trial.between(0, 40) / 10.0);
          int n = values.length;
          IntToDoubleFunction score =
              r -> Arrays.stream(values).skip(r).sum() + price * r * (2 * n - r);
          double least = IntStream.rangeClosed(0, n).mapToDouble(score).min().orElseThrow();
          int rank = answer.applyAsInt(values.clone(), price);
          trial.require(rank >= 0 && rank <= n, "Your rank, %s, is not from 0 to %s.", rank, n);
          trial.expect("The score of your rank " + rank, least, score.applyAsDouble(rank));
        });
  }
}
