package io.github.coreshape.course;

import io.github.coreshape.cp.Columns;
import java.util.Arrays;
import java.util.function.Function;
import org.apache.commons.lang3.function.TriFunction;

/** The checks of the second part of notebook 08, on missing values. */
public final class GapChecks {
  private GapChecks() {}

  /** Checks one sweep of ridge regressions, over the rows and then the columns. */
  public static Verdict ridgeSweep(TriFunction<double[][], double[], Double, double[][]> answer) {
    return Trial.many(
        trial -> {
          int columns = trial.between(2, 1 + trial.size);
          double[][] y = Columns.of(trial.between(2, 1 + trial.size), i -> trial.withGaps(columns));
          trial.given("y", y);
          double[] start = trial.given("v", trial.matrix(1, columns)[0]);
          double lambda = trial.given("lambda", trial.between(1, 4) / 2.0);
          double[] u = Small.values(y.length, i -> Small.score(y[i], start, lambda));
          double[] v = Small.values(columns, j -> Small.score(column(y, j), u, lambda));
          double[][] right = Columns.of(u.length, i -> Small.values(columns, j -> u[i] * v[j]));
          trial.expect(right, answer.apply(y, start, lambda));
        });
  }

  /** Checks the RRE of guessing each observed entry by the mean of the others in its column. */
  public static Verdict leaveOneOut(Function<double[][], Number> answer) {
    return Trial.many(
        trial -> {
          int rows = 2 + trial.size;
          double[][] columns = new double[trial.between(1, 1 + trial.size / 2)][];
          double error = 0;
          double norm = 0;
          for (int j = 0; j < columns.length; j++) {
            double[] seen;
            do {
              columns[j] = trial.withGaps(rows);
              seen = Arrays.stream(columns[j]).filter(Double::isFinite).toArray();
            } while (seen.length < 2);
            for (double entry : seen) {
              error += Math.pow(entry - (Arrays.stream(seen).sum() - entry) / (seen.length - 1), 2);
              norm += entry * entry;
            }
          }
          double[][] y = trial.given("y", Columns.of(rows, i -> column(columns, i)));
          trial.expect(error / norm, answer.apply(y));
        });
  }

  private static double[] column(double[][] rows, int j) {
    return Arrays.stream(rows).mapToDouble(row -> row[j]).toArray();
  }
}
