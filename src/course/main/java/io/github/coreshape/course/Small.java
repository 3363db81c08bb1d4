package io.github.coreshape.course;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The arithmetic that checks share. All is tiny, so it is written to be plain, not quick. */
final class Small {
  private Small() {}

  /** Returns the values of a function at 0, 1 and so on. */
  static double[] values(int count, IntToDoubleFunction value) {
    return IntStream.range(0, count).mapToDouble(value).toArray();
  }

  static Tensor tensor(double[][] rows) {
    return Tensor.of(Columns.joined(rows), rows.length, rows[0].length);
  }

  static Tensor tensor(double[][][] cube) {
    double[] entries = Columns.joined(Columns.of(cube.length, i -> Columns.joined(cube[i])));
    return Tensor.of(entries, cube.length, cube[0].length, cube[0][0].length);
  }

  /** Returns the leading left singular vectors of an unfolding, as columns. */
  static Tensor leading(Tensor x, int mode, int rank) {
    return Hosvd.precise(x).factor(mode).range(1, 0, rank);
  }

  /** Returns X ×ₙ Uᵀ. */
  static Tensor project(Tensor x, int mode, Tensor factor) {
    return x.times(mode, factor.permute(1, 0));
  }

  /** Returns, for each list, the sum of the values that a shape leaves out. */
  static DoubleStream tails(double[][] lists, Shape shape) {
    return IntStream.range(0, lists.length)
        .mapToDouble(n -> Arrays.stream(lists[n]).skip(shape.rank(n)).sum());
  }

  static long coreSize(Shape shape) {
    return ShapeSpace.coreCost(shape.toArray());
  }

  /** Returns, of the shapes that meet a condition, the one at which a measure is least. */
  static Shape least(long[] dims, Predicate<Shape> allowed, ToDoubleFunction<Shape> measure) {
    return shapes(dims).stream()
        .filter(allowed)
        .min(Comparator.comparingDouble(measure))
        .orElseThrow();
  }

  /** Returns every shape for modes of these lengths. */
  static List<Shape> shapes(long[] dims) {
    return LongStream.range(0, Dims.size(dims))
        .mapToObj(at -> shape(LongStream.of(Dims.index(dims, at)).map(index -> index + 1)))
        .toList();
  }

  static Shape shape(LongStream ranks) {
    return Shape.of(ranks.mapToInt(Math::toIntExact).toArray());
  }

  /**
   * Returns the multiple of a pattern that is nearest to the entries that are known, under a ridge.
   * The loss is a parabola in it, so three of its values place its least point.
   */
  static double score(double[] known, double[] pattern, double lambda) {
    double[] loss = {lambda, 0, lambda};
    for (int j = 0; j < known.length; j++) {
      for (int score = -1; score <= 1 && !Double.isNaN(known[j]); score++) {
        loss[score + 1] += Math.pow(known[j] - score * pattern[j], 2);
      }
    }
    return (loss[0] - loss[2]) / (2 * (loss[0] - 2 * loss[1] + loss[2]));
  }

  /** Refuses what a diagram cannot hold, and says what it can. */
  static void requireRoom(boolean fits, String instead) {
    if (!fits) {
      throw new BadInputException("That does not fit the picture: take %s at most.", instead);
    }
  }
}
