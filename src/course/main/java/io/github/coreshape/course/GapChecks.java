package io.github.coreshape.course;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The checks of the second part of notebook 08, on missing values. */
public final class GapChecks {
  /** One sweep of a rank-1 fit with a ridge. */
  public interface Sweep {
    /** Returns the guesses for all of y, after a sweep that starts from v. */
    double[][] apply(double[][] y, double[] v, double lambda);
  }

  private GapChecks() {}

  /** Checks one sweep of ridge regressions, over the rows and then the columns. */
  public static Verdict ridgeSweep(Sweep answer) {
    return Trial.many(
        trial -> {
          int columns = trial.between(2, 1 + trial.size);
          double[][] y = new double[trial.between(2, 1 + trial.size)][];
          Arrays.setAll(y, i -> withGaps(trial, columns));
          trial.given("y", y);
          double[] start = trial.given("v", trial.matrix(1, columns)[0]);
          double lambda = trial.given("lambda", trial.between(1, 4) / 2.0);
          double[] u = Arrays.stream(y).mapToDouble(row -> best(row, start, lambda)).toArray();
          double[] v =
              IntStream.range(0, columns).mapToDouble(j -> best(column(y, j), u, lambda)).toArray();
          double[][] guesses = answer.apply(y, start, lambda);
          trial.require(guesses.length == u.length, "There should be " + u.length + " rows.");
          for (int i = 0; i < u.length; i++) {
            double score = u[i];
            double[] right = Arrays.stream(v).map(entry -> score * entry).toArray();
            trial.require(
                isClose(right, guesses[i]),
                "Your row %s is %s, but it should be %s."
                    .formatted(i, Trial.spell(guesses[i]), Trial.spell(right)));
          }
        });
  }

  /** Checks the RRE of guessing each observed entry by the mean of the others in its column. */
  public static Verdict leaveOneOut(ToDoubleFunction<double[][]> answer) {
    return Trial.many(
        trial -> {
          int rows = 2 + trial.size;
          double[][] columns = new double[trial.between(1, 1 + trial.size / 2)][];
          double error = 0;
          double norm = 0;
          for (int j = 0; j < columns.length; j++) {
            do {
              columns[j] = withGaps(trial, rows);
            } while (Arrays.stream(columns[j]).filter(Double::isFinite).count() < 2);
            for (int i = 0; i < rows; i++) {
              double[] others = columns[j].clone();
              others[i] = Double.NaN;
              double guess = Arrays.stream(others).filter(Double::isFinite).average().orElseThrow();
              if (!Double.isNaN(columns[j][i])) {
                error += Math.pow(columns[j][i] - guess, 2);
                norm += Math.pow(columns[j][i], 2);
              }
            }
          }
          double[][] y = new double[rows][];
          Arrays.setAll(y, i -> column(columns, i));
          trial.expect(error / norm, answer.applyAsDouble(trial.given("y", y)));
        });
  }

  /** Returns whole numbers from 1 to 9, of which about a third are NaN instead. */
  static double[] withGaps(Trial trial, int count) {
    return Arrays.stream(trial.numbers(count, -3, 9))
        .mapToDouble(n -> n < 1 ? Double.NaN : n)
        .toArray();
  }

  static boolean isClose(double[] right, double[] answer) {
    return answer.length == right.length
        && IntStream.range(0, right.length)
            .allMatch(
                j -> Math.abs(right[j] - answer[j]) <= 1e-9 * Math.max(1, Math.abs(right[j])));
  }

  /** The loss is a parabola in the score, so three of its values place its least point. */
  private static double best(double[] known, double[] pattern, double lambda) {
    double[] loss =
        IntStream.rangeClosed(-1, 1)
            .mapToDouble(
                score ->
                    lambda * score * score
                        + IntStream.range(0, known.length)
                            .mapToDouble(j -> Math.pow(known[j] - score * pattern[j], 2))
                            .filter(Double::isFinite)
                            .sum())
            .toArray();
    return (loss[0] - loss[2]) / (2 * (loss[0] - 2 * loss[1] + loss[2]));
  }

  private static double[] column(double[][] rows, int j) {
    return Arrays.stream(rows).mapToDouble(row -> row[j]).toArray();
  }
}
