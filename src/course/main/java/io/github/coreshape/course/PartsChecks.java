package io.github.coreshape.course;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** The checks of the third part of notebook 08, on counts and on non-negative parts. */
public final class PartsChecks {

  private PartsChecks() {}

  /** Checks the squared error of u vᵀ on the counts of some events, each a row and a column. */
  public static Verdict squaredError(ToDoubleBiFunction<int[][], double[][]> answer) {
    return Trial.many(
        trial -> {
          int side = 1 + trial.size;
          int[][] events = new int[trial.between(1, 2 * side)][];
          Arrays.setAll(
              events, at -> new int[] {trial.between(0, side - 1), trial.between(0, side - 1)});
          trial.given("events", events);
          double[][] uv = trial.given("uv", trial.matrix(2, side));
          double error = 0;
          for (int i = 0; i < side; i++) {
            for (int j = 0; j < side; j++) {
              int[] cell = {i, j};
              long count =
                  Arrays.stream(events).filter(event -> Arrays.equals(event, cell)).count();
              error += Math.pow((double) count - uv[0][i] * uv[1][j], 2);
            }
          }
          trial.expect(error, answer.applyAsDouble(events, uv));
        });
  }

  /** Checks one step of HALS: no entry is negative, and none could move and lower the error. */
  public static Verdict bestColumn(BiFunction<double[][], double[], double[]> answer) {
    return Trial.many(
        trial -> {
          int columns = trial.between(1, 1 + trial.size);
          double[][] y = trial.given("y", trial.matrix(1 + trial.size, columns, -4, 6));
          double[] v = trial.given("v", trial.matrix(1, columns)[0]);
          double[] u = answer.apply(y, v);
          trial.require(u.length == y.length, "u should have " + y.length + " entries.");
          for (int i = 0; i < u.length; i++) {
            double[] row = y[i];
            double entry = u[i];
            double slope =
                IntStream.range(0, columns).mapToDouble(j -> (entry * v[j] - row[j]) * v[j]).sum();
            trial.require(entry >= 0, "Your u is %s, with an entry below 0.", u);
            trial.require(
                slope > -1e-9 && (entry == 0 || slope < 1e-9),
                "Your u is %s, but a %s entry %s has less error.",
                u,
                slope < 0 ? "larger" : "smaller",
                i);
          }
        });
  }
}
