package io.github.coreshape.course;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The arithmetic that checks share. All is tiny, so it is written to be plain, not quick. */
final class Small {
  private Small() {}

  static Tensor tensor(double[][] rows) {
    double[] entries = Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
    return Tensor.of(entries, rows.length, rows[0].length);
  }

  static Tensor tensor(double[][][] cube) {
    double[] entries =
        Arrays.stream(cube).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray();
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

  static long product(long[] numbers) {
    return Arrays.stream(numbers).reduce(1, (a, b) -> a * b);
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
    List<Shape> shapes = List.of(Shape.of(Arrays.stream(dims).mapToInt(dim -> 1).toArray()));
    for (int mode = 0; mode < dims.length; mode++) {
      int n = mode;
      shapes =
          shapes.stream()
              .flatMap(r -> IntStream.rangeClosed(1, (int) dims[n]).mapToObj(i -> r.with(n, i)))
              .toList();
    }
    return shapes;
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
}
