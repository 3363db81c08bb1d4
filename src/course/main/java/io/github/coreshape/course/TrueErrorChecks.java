package io.github.coreshape.course;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;

/** The checks of notebook 06, on the true error and its lower bound. */
public final class TrueErrorChecks {
  private TrueErrorChecks() {}

  /** Checks the sums of squares over all leading boxes of a matrix. */
  public static Verdict kept(UnaryOperator<double[][]> answer) {
    return Trial.many(
        trial -> {
          int columns = trial.between(2, 1 + trial.size);
          double[][] core = trial.matrix(1 + trial.size, columns, -3, 3);
          double[][] sums =
              Columns.of(core.length, i -> Small.values(columns, j -> box(core, i, j)));
          trial.expect(sums, answer.apply(trial.given("core", core)));
        });
  }

  private static double box(double[][] core, int row, int column) {
    return Arrays.stream(core, 0, row + 1)
        .flatMapToDouble(entries -> Arrays.stream(entries, 0, column + 1))
        .map(entry -> entry * entry)
        .sum();
  }

  /** Checks the lowering of a rank that exceeds the product of the others. */
  public static Verdict trim(UnaryOperator<Shape> answer) {
    return Trial.many(
        trial -> {
          int order = 2 + trial.size / 2;
          long[] ranks = trial.numbers(order, 1, 3);
          ranks[trial.between(0, order - 1)] = trial.between(1, 4 * trial.size);
          Shape shape = trial.given("shape", Small.shape(LongStream.of(ranks)));
          LongStream trimmed = LongStream.of(ranks).map(r -> Math.min(r, Dims.size(ranks) / r));
          trial.expect(Small.shape(trimmed), answer.apply(shape));
        });
  }

  /** Checks the least, over the feasible shapes of order 3, of the largest tail. */
  public static Verdict bound(Function<PackingProblem, Number> answer) {
    return Trial.many(
        trial -> {
          PackingProblem problem = trial.problem(3);
          double[][] lists = Columns.of(3, problem::sequence);
          Shape best = Small.least(problem.dims(), problem::isFeasible, r -> largestTail(lists, r));
          trial.expect(largestTail(lists, best), answer.apply(problem));
        });
  }

  /** Checks the size below which no Tucker decomposition can have an error as low as a target. */
  public static Verdict leastSize(BiFunction<double[][], Integer, Number> answer) {
    return Trial.many(
        trial -> {
          double[][] lists = trial.given("lists", trial.lists(2 + trial.size / 2));
          int target = trial.given("target", trial.between(0, 4 * trial.size + 4));
          PackingProblem all = PackingProblem.of(lists, Long.MAX_VALUE);
          Shape best = Small.least(all.dims(), r -> largestTail(lists, r) <= target, all::cost);
          trial.expect(all.cost(best), answer.apply(lists, target));
        });
  }

  private static double largestTail(double[][] lists, Shape shape) {
    return Small.tails(lists, shape).max().orElseThrow();
  }
}
