package io.github.coreshape.course;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.QRDecomposition;

/** The checks of notebook 08, on reading a fit and using it. */
public final class AnalysisChecks {
  private AnalysisChecks() {}

  /** Checks the least-squares scores of a sample with gaps on two patterns. */
  public static Verdict gappyScores(BiFunction<double[], double[][], double[]> answer) {
    return Trial.many(
        trial -> {
          double[] y;
          double[][] b;
          DecompositionSolver solver;
          do {
            y = trial.withGaps(3 + trial.size);
            b = trial.matrix(2, y.length);
            double[][] seen = {whereKnown(b[0], y), whereKnown(b[1], y)};
            solver =
                new QRDecomposition(new Array2DRowRealMatrix(seen).transpose(), 1e-9).getSolver();
          } while (!solver.isNonSingular());
          double[] right = solver.solve(new ArrayRealVector(whereKnown(y, y))).toArray();
          trial.expect(right, answer.apply(trial.given("y", y), trial.given("b", b)));
        });
  }

  /** Checks a 6x3 matrix whose last row is an outlier, and yet is fitted best at rank 1. */
  public static Verdict hiddenOutlier(Supplier<double[][]> answer) {
    return Trial.once(
        trial -> {
          double[][] entries = trial.given("rows", answer.get());
          ArrayRealVector[] rows =
              Arrays.stream(entries).map(ArrayRealVector::new).toArray(ArrayRealVector[]::new);
          Predicate<ArrayRealVector> usable =
              row -> row.getDimension() == 3 && row.getNorm() > 0 && Double.isFinite(row.getNorm());
          trial.require(
              rows.length == 6 && Arrays.stream(rows).allMatch(usable),
              "There should be 6 rows of 3 finite numbers, and no row of zeros.");
          trial.require(
              IntStream.range(1, 5).allMatch(i -> Math.abs(rows[0].cosine(rows[i])) > 1 - 1e-12),
              "The first five rows are not multiples of one row.");
          trial.require(
              Math.pow(rows[0].cosine(rows[5]), 2) <= 0.5 + 1e-12,
              "The last row is less than 45° away from the line of the others.");
          var component = new ArrayRealVector(Small.leading(Small.tensor(entries), 1, 1).toArray());
          double[] residuals =
              Small.values(6, i -> rows[i].getDistance(rows[i].projection(component)));
          double least = Arrays.stream(residuals).limit(5).min().orElseThrow();
          trial.given("the rows' residuals", residuals);
          trial.require(residuals[5] < least, "The last row's is not the least.");
        });
  }

  private static double[] whereKnown(double[] values, double[] y) {
    return Small.values(y.length, j -> Double.isNaN(y[j]) ? 0 : values[j]);
  }
}
