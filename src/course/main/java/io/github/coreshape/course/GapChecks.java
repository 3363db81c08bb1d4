package io.github.coreshape.course;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The checks of the second part of notebook 08, on missing values. */
public final class GapChecks {

  private GapChecks() {}

  /** Checks one sweep of ridge regressions, over the rows and then the columns. */
  public static Verdict ridgeSweep(Answer<double[][], double[], Double, double[][]> answer) {
    return Trial.many(
        trial -> {
          int columns = trial.between(2, 1 + trial.size);
          double[][] y =
              trial.given("y", trial.withGaps(trial.between(2, 1 + trial.size), columns));
          double[] start = trial.given("v", trial.matrix(1, columns)[0]);
          double lambda = trial.given("lambda", trial.between(1, 4) / 2.0);
          double[] u =
              Arrays.stream(y).mapToDouble(row -> Small.score(row, start, lambda)).toArray();
          double[] v =
              IntStream.range(0, columns)
                  .mapToDouble(j -> Small.score(column(y, j), u, lambda))
                  .toArray();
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
            double[] seen;
            do {
              columns[j] = trial.withGaps(1, rows)[0];
              seen = Arrays.stream(columns[j]).filter(Double::isFinite).toArray();
            } while (seen.length < 2);
            for (double entry : seen) {
              error += Math.pow(entry - (Arrays.stream(seen).sum() - entry) / (seen.length - 1), 2);
              norm += entry * entry;
            }
          }
          double[][] y = new double[rows][];
          Arrays.setAll(y, i -> column(columns, i));
          trial.expect(error / norm, answer.applyAsDouble(trial.given("y", y)));
        });
  }

  private static double[] column(double[][] rows, int j) {
    return Arrays.stream(rows).mapToDouble(row -> row[j]).toArray();
  }
}
