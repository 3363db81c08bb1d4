package io.github.coreshape.course;

import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The checks of notebook 08, on reading a fit and using it. */
public final class AnalysisChecks {
  private AnalysisChecks() {}

  /** Checks the least-squares scores of a sample with gaps on two patterns. */
  public static Verdict gappyScores(BiFunction<double[], double[][], double[]> answer) {
    return Trial.many(
        trial -> {
          int tests = 3 + trial.size;
          double[] y;
          double[][] b;
          double[][] seen;
          do {
            y = GapChecks.withGaps(trial, tests);
            b = trial.matrix(2, tests);
            seen = new double[][] {whereKnown(b[0], y), whereKnown(b[1], y)};
          } while (dot(seen[0], seen[0]) * dot(seen[1], seen[1])
                  - Math.pow(dot(seen[0], seen[1]), 2)
              < 0.5);
          // Gram-Schmidt, where the solution takes the normal equations.
          double[] known = whereKnown(y, y);
          double[] first = seen[0];
          double[] second = seen[1];
          double along = dot(first, second) / dot(first, first);
          double[] across =
              IntStream.range(0, tests).mapToDouble(j -> second[j] - along * first[j]).toArray();
          double last = dot(known, across) / dot(across, across);
          double[] right = {dot(known, first) / dot(first, first) - along * last, last};
          double[] scores = answer.apply(trial.given("y", y), trial.given("b", b));
          trial.require(
              GapChecks.isClose(right, scores),
              "Your scores are %s, but they should be %s."
                  .formatted(Trial.spell(scores), Trial.spell(right)));
        });
  }

  /** Checks a 6x3 matrix whose last row is an outlier, and yet is fitted best at rank 1. */
  public static Verdict hiddenOutlier(Supplier<double[][]> answer) {
    return Trial.once(
        trial -> {
          double[][] rows = trial.given("rows", answer.get());
          trial.require(
              rows.length == 6 && Arrays.stream(rows).allMatch(row -> row.length == 3),
              "There should be 6 rows of 3 numbers.");
          trial.require(
              Arrays.stream(rows)
                  .map(row -> dot(row, row))
                  .allMatch(s -> s > 0 && Double.isFinite(s)),
              "Each row should be finite, and not zero.");
          trial.require(
              IntStream.range(1, 5).allMatch(i -> squaredCosine(rows[0], rows[i]) > 1 - 1e-12),
              "The first five rows are not multiples of one row.");
          trial.require(
              squaredCosine(rows[0], rows[5]) <= 0.5 + 1e-12,
              "The last row is less than 45° away from the line of the others.");
          Tensor x = Small.tensor(rows);
          double[] component = Hosvd.precise(x).factor(1).slice(1, 0).toArray();
          double[] residuals =
              Arrays.stream(rows).mapToDouble(row -> distance(row, component)).toArray();
          double least = Arrays.stream(residuals).limit(5).min().orElseThrow();
          trial.require(
              residuals[5] < least,
              "The last row's residual is %s, but another row's is only %s."
                  .formatted(Text.number(residuals[5]), Text.number(least)));
        });
  }

  private static double[] whereKnown(double[] values, double[] y) {
    return IntStream.range(0, y.length)
        .mapToDouble(j -> Double.isNaN(y[j]) ? 0 : values[j])
        .toArray();
  }

  private static double distance(double[] row, double[] unit) {
    double score = dot(row, unit);
    return Math.sqrt(
        IntStream.range(0, row.length)
            .mapToDouble(j -> Math.pow(row[j] - score * unit[j], 2))
            .sum());
  }

  private static double squaredCosine(double[] a, double[] b) {
    return Math.pow(dot(a, b), 2) / dot(a, a) / dot(b, b);
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(j -> a[j] * b[j]).sum();
  }
}
