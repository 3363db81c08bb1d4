package io.github.coreshape.course;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.Shape;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The checks of notebook 03, on packing and budget splits. */
public final class PackingChecks {
  private PackingChecks() {}

  /** Checks the largest rank of mode 0 that fits beside the other ranks of a feasible shape. */
  public static Verdict largestRank(BiFunction<PackingProblem, Shape, Number> answer) {
    return Trial.many(
        trial -> {
          PackingProblem problem = trial.problem(2 + trial.size / 3);
          Shape exact = PackingSolvers.exact().solve(problem).shape();
          Shape shape =
              trial.given("shape", exact.with(0, 1).with(1, trial.between(1, exact.rank(1))));
          int rank = 1;
          while (problem.isFeasible(shape.with(0, rank + 1))) {
            rank++;
          }
          trial.expect(rank, answer.apply(problem, shape));
        });
  }

  /** Checks a problem on which greedy keeps less than a tenth of the optimum. */
  public static Verdict trap(Supplier<PackingProblem> answer) {
    return Trial.once(
        trial -> {
          PackingProblem problem = trial.given("problem", answer.get());
          double greedy =
              trial.given("greedy keeps", PackingSolvers.greedy().solve(problem).objective());
          double best =
              trial.given("the optimum", PackingSolvers.exact().solve(problem).objective());
          trial.require(10 * greedy < best, "That is not below a tenth.");
        });
  }

  /**
   * Checks an exact solver of order 2 for any downward-closed set of shapes, which may ask about
   * only as many shapes as the two lists have values.
   */
  public static Verdict staircase(BiFunction<double[][], Predicate<Shape>, Shape> answer) {
    return Trial.many(
        trial -> {
          double[][] lists = Columns.of(2, mode -> trial.falling(trial.between(2, 3 * trial.size)));
          PackingProblem all = PackingProblem.of(trial.given("lists", lists), Long.MAX_VALUE);
          long[] steps = trial.numbers(lists[0].length, 0, lists[1].length);
          Arrays.sort(steps);
          long[] tops = Arrays.stream(steps).map(step -> lists[1].length - step).toArray();
          tops[0] = Math.max(1, tops[0]);
          trial.given("the largest second rank that fits, for each first rank", tops);
          Predicate<Shape> fits = r -> r.rank(0) <= tops.length && r.rank(1) <= tops[r.rank(0) - 1];
          Shape best = Small.least(all.dims(), fits, r -> -all.objective(r));
          int most = lists[0].length + lists[1].length;
          int[] asked = {0};
          Predicate<Shape> counted =
              r -> {
                trial.require(++asked[0] <= most, "You ask more than " + most + " times.");
                return fits.test(r);
              };
          Shape shape = answer.apply(lists, counted);
          trial.require(fits.test(shape), "Your shape " + shape + " does not fit.");
          trial.expect("What your " + shape + " keeps", all.objective(best), all.objective(shape));
        });
  }

  /** Checks the greedy rule that starts with all ranks full and lowers them until they fit. */
  public static Verdict descend(Function<PackingProblem, Shape> answer) {
    return Trial.many(
        trial -> {
          PackingProblem problem = trial.problem(2 + trial.size / 3);
          Shape full = Small.shape(Arrays.stream(problem.dims()));
          trial.expect(descend(problem, full), answer.apply(problem));
        });
  }

  private static Shape descend(PackingProblem problem, Shape from) {
    if (problem.isFeasible(from)) {
      return from;
    }
    ToDoubleFunction<Shape> loss = to -> problem.objective(from) - problem.objective(to);
    ToDoubleFunction<Shape> saving = to -> (double) (problem.cost(from) - problem.cost(to));
    return IntStream.range(0, from.order())
        .filter(mode -> from.rank(mode) > 1)
        .mapToObj(mode -> from.with(mode, from.rank(mode) - 1))
        .min(Comparator.comparingDouble(to -> loss.applyAsDouble(to) / saving.applyAsDouble(to)))
        .map(cheapest -> descend(problem, cheapest))
        .orElseThrow();
  }
}
