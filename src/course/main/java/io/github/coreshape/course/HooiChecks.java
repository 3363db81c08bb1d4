package io.github.coreshape.course;

import static org.apache.commons.math3.util.MathArrays.scale;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The checks of the second part of notebook 02, on HOOI. */
public final class HooiChecks {
  private HooiChecks() {}

  /** Checks one sweep of HOOI at the shape 1x1x1, from three unit vectors. Signs are free. */
  public static Verdict powerSweep(BiFunction<double[][][], double[][], double[][]> answer) {
    return Trial.many(
        trial -> {
          long[] dims = trial.numbers(3, 2, 2 + trial.size / 2);
          double[][][] entries = trial.given("x", trial.cube(dims));
          // All is positive, so no product vanishes on the way.
          double[][] right = Columns.of(3, n -> unit(trial.matrix(1, dims[n])[0]));
          double[][] start = trial.given("u", right.clone());
          for (int n = 0; n < 3; n++) {
            List<Tensor> columns =
                Arrays.stream(right).map(u -> Tensor.of(u, u.length, 1)).toList();
            right[n] = unit(projectOthers(Small.tensor(entries), columns, n).toArray());
          }
          double[][] found = answer.apply(entries, start);
          trial.expect(
              right, Columns.of(found.length, n -> scale(Math.signum(found[n][0]), found[n])));
        });
  }

  /** Checks the unit vector that, as one more column of factor 0, adds most to the core. */
  public static Verdict nextColumn(BiFunction<INDArray, INDArray[], INDArray> answer) {
    return Trial.many(
        trial -> {
          long[] dims = trial.numbers(3, 3, 3 + trial.size / 2);
          Tensor x = trial.tensor("x", dims);
          Tensor other = trial.tensor(dims);
          long[] ranks = trial.given("the factors' ranks", trial.numbers(3, 1, 2));
          List<Tensor> factors =
              IntStream.range(0, 3).mapToObj(n -> Small.leading(other, n, (int) ranks[n])).toList();
          INDArray[] arrays = factors.stream().map(Tensor::toINDArray).toArray(INDArray[]::new);
          INDArray given = answer.apply(x.toINDArray(), arrays);
          trial.expect("The number of its entries", dims[0], given.length());
          Tensor column = Tensor.of(Tensor.of(given).toArray(), dims[0], 1);
          trial.require(Math.abs(column.norm() - 1) < 1e-6, "Your column's length is not 1.");
          trial.require(
              Small.project(column, 0, factors.get(0)).norm() < 1e-6,
              "Your column is not orthogonal to those that the factor has.");
          // The best column is the leading vector of Y, in a basis of what the factor leaves out.
          Tensor y = projectOthers(x, factors, 0);
          Tensor outside = Hosvd.precise(other).factor(0).range(1, ranks[0], dims[0] - ranks[0]);
          double best =
              Math.pow(Hosvd.precise(Small.project(y, 0, outside)).singularValues(0)[0], 2);
          double gain = Math.pow(Small.project(y, 0, column).norm(), 2);
          trial.require(gain >= best * (1 - 1e-6), "It adds %s, and the best %s.", gain, best);
        });
  }

  private static Tensor projectOthers(Tensor x, List<Tensor> factors, int skipped) {
    int a = (skipped + 1) % 3;
    int b = (skipped + 2) % 3;
    return Small.project(Small.project(x, a, factors.get(a)), b, factors.get(b));
  }

  private static double[] unit(double[] vector) {
    return new ArrayRealVector(vector).unitVector().toArray();
  }
}
