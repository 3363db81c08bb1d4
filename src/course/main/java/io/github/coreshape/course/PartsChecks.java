package io.github.coreshape.course;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;

/** The checks of the third part of notebook 08, on counts and on non-negative parts. */
public final class PartsChecks {
  private PartsChecks() {}

  /** Checks the squared error of u vᵀ on the counts of some events, each a row and a column. */
  public static Verdict squaredError(BiFunction<int[][], double[][], Number> answer) {
    return Trial.many(
        trial -> {
          int side = 1 + trial.size;
          int[][] events = new int[trial.between(1, 2 * side)][];
          Arrays.setAll(
              events, at -> new int[] {trial.between(0, side - 1), trial.between(0, side - 1)});
          trial.given("events", events);
          double[][] uv = trial.given("uv", trial.matrix(2, side));
          RealMatrix off = new ArrayRealVector(uv[0]).outerProduct(new ArrayRealVector(uv[1]));
          Arrays.stream(events).forEach(event -> off.addToEntry(event[0], event[1], -1));
          trial.expect(off.multiply(off.transpose()).getTrace(), answer.apply(events, uv));
        });
  }

  /** Checks one step of HALS. */
  public static Verdict bestColumn(BiFunction<double[][], double[], double[]> answer) {
    return Trial.many(
        trial -> {
          int columns = trial.between(1, 1 + trial.size);
          double[][] y = trial.given("y", trial.matrix(1 + trial.size, columns, -4, 6));
          double[] v = trial.given("v", trial.matrix(1, columns)[0]);
          DoubleStream free = Arrays.stream(y).mapToDouble(row -> Small.score(row, v, 0));
          trial.expect(free.map(u -> Math.max(0, u)).toArray(), answer.apply(y, v));
        });
  }
}
