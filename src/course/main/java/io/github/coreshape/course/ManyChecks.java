package io.github.coreshape.course;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * The checks of notebook 10, on one budget over many tensors. A curve is an array whose entry s is
 * a tensor's error when it stores s numbers.
 */
public final class ManyChecks {
  private ManyChecks() {}

  /** Checks the least total error within a budget, with one point of each curve. */
  public static Verdict leastError(BiFunction<double[][], Integer, Number> answer) {
    return compare((curves, budget) -> least(curves, 0, budget), answer);
  }

  /** Checks the best lower bound on that error that any price proves. */
  public static Verdict bestBound(BiFunction<double[][], Integer, Number> answer) {
    return compare(ManyChecks::mixed, answer);
  }

  private static Verdict compare(
      BiFunction<double[][], Integer, Number> right,
      BiFunction<double[][], Integer, Number> answer) {
    return Trial.many(
        trial -> {
          int count = trial.between(1, Math.min(4, 1 + trial.size));
          double[][] curves = trial.given("curves", trial.lists(count));
          int budget = trial.given("budget", trial.between(0, 3 * trial.size + 3));
          trial.expect(right.apply(curves, budget), answer.apply(curves, budget));
        });
  }

  private static double least(double[][] curves, int first, int budget) {
    return first == curves.length
        ? 0
        : IntStream.range(0, Math.min(curves[first].length, budget + 1))
            .mapToDouble(size -> curves[first][size] + least(curves, first + 1, budget - size))
            .min()
            .orElseThrow();
  }

  /** By duality, the best bound is the error of the best mixture of two choices. */
  private static double mixed(double[][] curves, int budget) {
    double[] least = new double[Arrays.stream(curves).mapToInt(curve -> curve.length).sum()];
    Arrays.setAll(least, size -> least(curves, 0, size));
    double best = least(curves, 0, budget);
    for (int above = budget + 1; above < least.length; above++) {
      for (int below = 0; below < budget; below++) {
        double share = (double) (budget - below) / (above - below);
        best = Math.min(best, least[below] + share * (least[above] - least[below]));
      }
    }
    return best;
  }
}
