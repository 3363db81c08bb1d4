package io.github.coreshape.packing.hardness;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The reduction from EQUIPARTITION to Tucker packing (Theorem 3.6, Appendix A.3).
 *
 * <p>EQUIPARTITION asks whether T weights w of total M split into two halves of equal number and
 * equal sum. Each weight becomes a mode of length w with values (2M, M + w), and N − T modes of
 * length 2 with values (2M, 2M) pad the core. With the budget 2^(N − T/2) + 4(N − T) + 3M/2, a
 * shape reaches the {@link #threshold} exactly when its weights of rank 2 are such a half.
 *
 * <pre>{@code
 * EquipartitionReduction reduction = EquipartitionReduction.of(3, 5, 8, 6);
 * Shape best = PackingSolvers.exact().solve(reduction.problem()).shape();
 * reduction.partition(best)   // Optional[[1, 3]], as 5 + 6 = 3 + 8
 * }</pre>
 */
public final class EquipartitionReduction {
  /** Doubles hold every integer up to here, so no value or objective is rounded. */
  private static final long EXACT = 1L << 53;

  private final int count;
  private final PackingProblem problem;
  private final long threshold;

  private EquipartitionReduction(long[] weights) {
    count = weights.length;
    long total = total(weights);
    int order = count;
    while (total < EXACT && core(order) <= factors(order, total)) {
      order++;
    }
    if (ShapeSpace.times(total, 4L * order) > EXACT || core(order) == Long.MAX_VALUE) {
      throw new BadInputException(
          "These %d weights are too large or too many for exact arithmetic: take at most 124, with"
              + " a total below 9e12.",
          count);
    }
    long[] dims = new long[order];
    double[][] sequences = new double[order][];
    for (int n = 0; n < order; n++) {
      dims[n] = n < count ? weights[n] : 2;
      sequences[n] =
          new double[] {2.0 * total, (double) (total + (n < count ? weights[n] : total))};
    }
    problem = PackingProblem.of(dims, sequences, core(order) + factors(order, total));
    threshold = total * (4L * order - 3L * count / 2) + total / 2;
  }

  /**
   * Reduces an even number of weights, each 1 or more. They are doubled if one is 1 or their total
   * is odd, which the construction cannot take and which leaves the answer as it is.
   */
  public static EquipartitionReduction of(long... weights) {
    if (weights.length == 0 || weights.length % 2 != 0) {
      throw new BadInputException(
          "%d weights have no two equal halves: give an even number, 2 or more.", weights.length);
    }
    long lightest = Arrays.stream(weights).min().orElseThrow();
    if (lightest < 1) {
      throw new BadInputException("Weight %d is out of range: take 1 or more.", lightest);
    }
    long scale = lightest == 1 || total(weights) % 2 != 0 ? 2 : 1;
    return new EquipartitionReduction(
        Arrays.stream(weights).map(weight -> ShapeSpace.times(weight, scale)).toArray());
  }

  private static long total(long[] weights) {
    return Arrays.stream(weights).reduce(0, ShapeSpace::plus);
  }

  /** Returns 2^(N − T/2). */
  private long core(int order) {
    int exponent = order - count / 2;
    return exponent < Long.SIZE - 1 ? 1L << exponent : Long.MAX_VALUE;
  }

  /** Returns 4(N − T) + 3M/2. */
  private long factors(int order, long total) {
    return 4L * (order - count) + 3 * total / 2;
  }

  /** Returns the packing problem. Its first T modes stand for the weights. */
  public PackingProblem problem() {
    return problem;
  }

  /** Returns M(4N − 3T/2) + M/2, the objective that the decision problem (21) asks for. */
  public long threshold() {
    return threshold;
  }

  /**
   * Returns the positions of one half of the weights, if the shape is feasible and reaches the
   * threshold. If an optimal shape does not, there is no such half.
   */
  public Optional<List<Integer>> partition(Shape shape) {
    if ((long) problem.objective(shape) < threshold || !problem.isFeasible(shape)) {
      return Optional.empty();
    }
    return Optional.of(IntStream.range(0, count).filter(n -> shape.rank(n) == 2).boxed().toList());
  }

  /** Returns the shape that stands for the weights at these positions, counted from 0. */
  public Shape shape(Collection<Integer> half) {
    for (int position : half) {
      if (position < 0 || position >= count) {
        throw new BadInputException("There is no weight %d: take 0 to %d.", position, count - 1);
      }
    }
    return Shape.of(
        IntStream.range(0, problem.order())
            .map(n -> n >= count || half.contains(n) ? 2 : 1)
            .toArray());
  }

  @Override
  public String toString() {
    return "EQUIPARTITION of %s weights as Tucker packing of order %s: budget %s, threshold %s"
        .formatted(count, problem.order(), Text.count(problem.budget()), Text.count(threshold));
  }
}
