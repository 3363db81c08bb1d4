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
          double[][] y =
              trial.given("y", trial.withGaps(trial.between(2, 1 + trial.size), columns));
          double[] start = trial.given("v", trial.matrix(1, columns)[0]);
          double lambda = trial.given("lambda", trial.between(1, 4) / 2.0);
          double[] u = Arrays.stream(y).mapToDouble(row -> best(row, start, lambda)).toArray();
          double[] v =
              IntStream.range(0, columns).mapToDouble(j -> best(column(y, j), u, lambda)).toArray();
          double[][] right = new double[u.length][];
          Arrays.setAll(right, i -> Arrays.stream(v).map(entry -> u[i] * entry).toArray());
          trial.expect(right, answer.apply(y, start, lambda));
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
              columns[j] = trial.withGaps(1, rows)[0];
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

  /** The loss is a parabola in the score, so three of its values place its least point. */
  private static double best(double[] known, double[] pattern, double lambda) {
    double[] loss = {lambda, 0, lambda};
    for (int j = 0; j < known.length; j++) {
      for (int score = -1; score <= 1 && !Double.isNaN(known[j]); score++) {
        loss[score + 1] += Math.pow(known[j] - score * pattern[j], 2);
      }
    }
    return (loss[0] - loss[2]) / (2 * (loss[0] - 2 * loss[1] + loss[2]));
  }

  private static double[] column(double[][] rows, int j) {
    return Arrays.stream(rows).mapToDouble(row -> row[j]).toArray();
  }
}
