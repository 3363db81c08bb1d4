package io.github.coreshape.course;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The checks of notebook 02, on the HOSVD and the surrogate loss. */
public final class HosvdChecks {
  private HosvdChecks() {}

  /** Checks the RRE of cutting singular values at a rank. */
  public static Verdict tail(BiFunction<double[], Integer, Number> answer) {
    return Trial.many(
        trial -> {
          double[] sigma = trial.given("sigma", trial.falling(1 + trial.size));
          int rank = trial.given("rank", trial.between(1, sigma.length));
          double[] squares = Arrays.stream(sigma).map(value -> value * value).toArray();
          trial.expect(
              Arrays.stream(squares).skip(rank).sum() / Arrays.stream(squares).sum(),
              answer.apply(sigma, rank));
        });
  }

  /** Checks the column of the mode-1 unfolding in which an entry lands. */
  public static Verdict column(BiFunction<long[], long[], Number> answer) {
    return Trial.many(
        trial -> {
          long[] dims = trial.given("dims", trial.numbers(3 + trial.size / 3, 2, 4));
          long[] index = Arrays.stream(dims).map(dim -> trial.between(0, (int) dim - 1)).toArray();
          trial.given("index", index);
          // Each entry is its own number, so it can be looked for in the unfolding.
          Tensor x =
              Tensor.of(LongStream.range(0, Dims.size(dims)).asDoubleStream().toArray(), dims);
          double[] row = x.unfold(1).slice(0, index[1]).toArray();
          long column = Arrays.stream(row).takeWhile(entry -> entry != x.get(index)).count();
          trial.expect(column, answer.apply(dims, index));
        });
  }

  /** Checks a 2x2x2 tensor whose surrogate loss at 1x1x1 is three times its true loss. */
  public static Verdict tight(Supplier<Tensor> answer) {
    return Trial.once(
        trial -> {
          Tensor x = answer.get();
          trial.expect("The list of its lengths", new long[] {2, 2, 2}, x.dims());
          trial.given("entries", x.toArray());
          Hosvd hosvd = Hosvd.of(x);
          double surrogate = hosvd.surrogateRre(Shape.of(1, 1, 1));
          double rre = hosvd.truncate(Shape.of(1, 1, 1)).rre(x);
          trial.require(rre > 1e-9, "Shape 1x1x1 loses nothing of it, so there is no ratio.");
          trial.given("surrogate and RRE", new double[] {surrogate, rre});
          trial.require(surrogate >= 2.999 * rre, "Their ratio is %s, not 3.", surrogate / rre);
        });
  }

  /** Checks the factors of the sequentially truncated HOSVD. Any basis of their span is right. */
  public static Verdict sequential(BiFunction<INDArray, int[], INDArray[]> answer) {
    return Trial.many(
        trial -> {
          long[] dims = trial.numbers(3 + trial.size / 4, 3, 4);
          Tensor rest = trial.tensor("x", dims);
          // No rank exceeds the product of the others, so each cut has but one best span.
          int[] ranks =
              Arrays.stream(dims).mapToInt(dim -> trial.between(2, (int) dim - 1)).toArray();
          INDArray[] factors = answer.apply(rest.toINDArray(), trial.given("ranks", ranks).clone());
          trial.require(factors.length == dims.length, "There should be a factor for each mode.");
          for (int mode = 0; mode < dims.length; mode++) {
            Tensor factor = Tensor.of(factors[mode]);
            Tensor right = Small.leading(rest, mode, ranks[mode]);
            trial.expect("The size of factor " + mode, right.dims(), factor.dims());
            trial.require(
                isBasisOf(right, factor),
                "Your factor " + mode + " does not hold the leading vectors of what is left of x.");
            rest = Small.project(rest, mode, right);
          }
        });
  }

  /** Orthonormal columns have the same span exactly when UUᵀ is the same. */
  private static boolean isBasisOf(Tensor right, Tensor factor) {
    INDArray projector = right.times(1, right).toINDArray();
    return projector.equalsWithEps(factor.times(1, factor).toINDArray(), 1e-6);
  }
}
