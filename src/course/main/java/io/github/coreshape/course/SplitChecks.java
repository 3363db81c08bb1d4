package io.github.coreshape.course;

import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.Shape;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.apache.commons.lang3.function.TriFunction;

/** The checks of the second part of notebook 03, on knapsacks and integer programs. */
public final class SplitChecks {
  private SplitChecks() {}

  /** Checks the least size of a core with which the objective reaches a target. */
  public static Verdict leastCore(BiFunction<double[][], Integer, Number> answer) {
    return Trial.many(
        trial -> {
          double[][] lists = trial.given("lists", trial.lists(2 + trial.size / 2));
          PackingProblem all = PackingProblem.of(lists, Long.MAX_VALUE);
          int target = trial.given("target", target(trial, all, Small.shapes(all.dims())));
          Shape best = Small.least(all.dims(), r -> all.objective(r) >= target, Small::coreSize);
          trial.expect(Small.coreSize(best), answer.apply(lists, target));
        });
  }

  /** Checks the shape with the cheapest factors, of those that fit a core and reach a target. */
  public static Verdict cheapestFactors(TriFunction<PackingProblem, Long, Integer, Shape> answer) {
    return Trial.many(
        trial -> {
          double[][] lists = trial.given("sequences", trial.lists(2 + trial.size / 3));
          PackingProblem problem = PackingProblem.of(lists, Long.MAX_VALUE);
          List<Shape> all = Small.shapes(problem.dims());
          long core = trial.given("core", trial.between(2, 3 * trial.size + 1));
          List<Shape> fitting = all.stream().filter(r -> Small.coreSize(r) <= core).toList();
          int target = trial.given("target", target(trial, problem, fitting));
          Predicate<Shape> allowed = r -> fitting.contains(r) && problem.objective(r) >= target;
          Shape best = Small.least(problem.dims(), allowed, r -> factors(problem, r));
          Shape shape = trial.given("your shape", answer.apply(problem, core, target));
          trial.require(all.contains(shape), "Its ranks do not fit the lists.");
          trial.require(fitting.contains(shape), "Its core is too large.");
          trial.require(problem.objective(shape) >= target, "It does not reach the target.");
          trial.expect("The cost of its factors", factors(problem, best), factors(problem, shape));
        });
  }

  /** Returns a whole number that one of the shapes reaches, at times exactly. */
  private static int target(Trial trial, PackingProblem problem, List<Shape> shapes) {
    Shape some = shapes.get(trial.between(0, shapes.size() - 1));
    return (int) problem.objective(some) - trial.between(0, 1);
  }

  private static long factors(PackingProblem problem, Shape shape) {
    return problem.cost(shape) - Small.coreSize(shape);
  }
}
