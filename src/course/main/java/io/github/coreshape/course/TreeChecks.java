package io.github.coreshape.course;

import static org.apache.commons.math3.util.CombinatoricsUtils.binomialCoefficient;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tree.TreeSvd;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The checks of notebook 07, on tree networks. */
public final class TreeChecks {
  private TreeChecks() {}

  /** Checks the count of numbers in a tensor train. */
  public static Verdict trainSize(BiFunction<long[], int[], Number> answer) {
    return Trial.many(
        trial -> {
          long[] dims = trial.given("dims", trial.numbers(2 + trial.size / 2, 3, 5));
          int[] asked = IntStream.range(1, dims.length).map(k -> trial.between(1, 3)).toArray();
          TensorTrain train = TreeSvd.ofTrain(trial.tensor(dims)).truncate(Shape.of(asked));
          int[] ranks = trial.given("ranks", train.shape().toArray());
          trial.expect(train.parameters(), answer.apply(dims, ranks));
        });
  }

  /** Checks one entry of a tensor train, rebuilt from its cores. */
  public static Verdict trainEntry(BiFunction<List<Tensor>, long[], Number> answer) {
    return Trial.many(
        trial -> {
          int order = 2 + trial.size / 2;
          long[] ranks = trial.numbers(order + 1, trial.size == 1 ? 2 : 1, 2 + trial.size / 3);
          ranks[0] = 1;
          ranks[order] = 1;
          List<Tensor> cores =
              IntStream.range(0, order).mapToObj(k -> core(trial, k, ranks)).toList();
          long[] index = trial.given("index", trial.numbers(order, 0, 1));
          Stream<Tensor> slices =
              IntStream.range(0, order).mapToObj(k -> cores.get(k).slice(1, index[k]));
          Tensor product =
              slices.reduce((left, right) -> Small.project(left, 1, right)).orElseThrow();
          trial.expect(product.get(0, 0), answer.apply(cores, index));
        });
  }

  /** Checks the count of binary trees on some modes. */
  public static Verdict binaryTrees(Function<Integer, Number> answer) {
    return Trial.many(
        trial -> {
          int order = trial.given("order", trial.between(2, 1 + 2 * trial.size));
          trial.expect(count(order), answer.apply(order));
        });
  }

  /** Checks the ranks that TT-SVD takes if each step may lose an equal part of a largest RRE. */
  public static Verdict trainRanks(BiFunction<INDArray, Double, int[]> answer) {
    return Trial.many(
        trial -> {
          long[] dims = trial.numbers(3 + trial.size / 3, 2, 4);
          Tensor x = trial.tensor("x", dims);
          double maxRre = trial.given("maxRre", trial.between(1, 6) / 10.0);
          int[] ranks = new int[dims.length - 1];
          double allowed = maxRre * x.inner(x) / ranks.length;
          Tensor rest = x;
          for (int k = 0; k < ranks.length; k++) {
            long rows = (k == 0 ? 1 : ranks[k - 1]) * dims[k];
            Tensor matrix = Tensor.of(rest.toArray(), rows, rest.size() / rows);
            Hosvd svd = Hosvd.precise(matrix);
            do {
              ranks[k]++;
            } while (svd.tail(0, ranks[k]) * matrix.inner(matrix) > allowed);
            rest = Small.project(matrix, 0, Small.leading(matrix, 0, ranks[k]));
          }
          trial.expect(ranks, answer.apply(x.toINDArray(), maxRre));
        });
  }

  private static Tensor core(Trial trial, int k, long[] ranks) {
    long[] entries = trial.numbers((int) (ranks[k] * 2 * ranks[k + 1]), 1, 5);
    trial.given("core " + k + " (" + ranks[k] + "x2x" + ranks[k + 1] + ")", entries);
    return Tensor.of(Arrays.stream(entries).asDoubleStream().toArray(), ranks[k], 2, ranks[k + 1]);
  }

  /** Counts by the root's split: the side with mode 0 takes some of the other modes along. */
  private static long count(int order) {
    IntToLongFunction trees =
        size -> binomialCoefficient(order - 1, size - 1) * count(size) * count(order - size);
    return order == 1 ? 1 : IntStream.range(1, order).mapToLong(trees).sum();
  }
}
