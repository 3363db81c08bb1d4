package io.github.coreshape.course;

import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.BiFunction;

/** The checks of notebook 01, on what a Tucker decomposition stores. */
public final class QuickstartChecks {
  private QuickstartChecks() {}

  /** Checks the largest shape within a budget whose ranks are equal, where the modes allow. */
  public static Verdict evenShape(BiFunction<long[], Long, Shape> answer) {
    return Trial.many(
        trial -> {
          long[] dims = trial.given("dims", trial.numbers(2 + trial.size / 2, 2, 4 * trial.size));
          Shape even = capped(dims, trial.between(1, (int) Arrays.stream(dims).max().orElse(1)));
          // One budget in two is just enough for this shape, and the other just short of the next.
          Shape next = capped(dims, Arrays.stream(even.toArray()).max().orElse(1) + 1);
          long spare = next.equals(even) ? 1_000 : cost(dims, next) - cost(dims, even) - 1;
          long budget = trial.given("budget", cost(dims, even) + trial.between(0, 1) * spare);
          trial.expect(even, answer.apply(dims.clone(), budget));
        });
  }

  /** Checks the sum of all entries of a Tucker decomposition of order 3. */
  public static Verdict total(BiFunction<double[][][], double[][][], Number> answer) {
    return Trial.many(
        trial -> {
          long[] ranks = trial.numbers(3, 1, 2 + trial.size / 3);
          double[][][] core = trial.given("core", trial.cube(ranks));
          double[][][] factors = new double[3][][];
          Tensor x = Small.tensor(core);
          for (int mode = 0; mode < 3; mode++) {
            factors[mode] = trial.matrix(ranks[mode] + trial.between(0, 1), ranks[mode]);
            x = x.times(mode, Small.tensor(trial.given("factors[" + mode + "]", factors[mode])));
          }
          trial.expect(Arrays.stream(x.toArray()).sum(), answer.apply(core, factors));
        });
  }

  private static Shape capped(long[] dims, int rank) {
    return Small.shape(Arrays.stream(dims).map(dim -> Math.min(dim, rank)));
  }

  private static long cost(long[] dims, Shape shape) {
    return new ShapeSpace(dims, RankLimits.none()).cost(shape.toArray());
  }
}
