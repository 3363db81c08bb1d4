package io.github.coreshape.course;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The checks of notebook 12, on CP. */
public final class ComponentChecks {
  private ComponentChecks() {}

  /** Checks the squared norm of a sum of outer products, given its three factors. */
  public static Verdict squaredNorm(Function<double[][][], Number> answer) {
    return Trial.many(
        trial -> {
          int rank = trial.between(1, 1 + trial.size);
          double[][][] factors = new double[3][][];
          Arrays.setAll(factors, n -> trial.matrix(trial.between(1, 4), rank, -3, 3));
          trial.given("factors", factors);
          double squares = 0;
          for (double[] a : factors[0]) {
            for (double[] b : factors[1]) {
              for (double[] c : factors[2]) {
                double entry = IntStream.range(0, rank).mapToDouble(k -> a[k] * b[k] * c[k]).sum();
                squares += entry * entry;
              }
            }
          }
          trial.expect(squares, answer.apply(factors));
        });
  }
}
