package io.github.coreshape.course;

import io.github.coreshape.base.Text;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.Shape;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntBiFunction;

/** The checks of notebook 03, on packing and budget splits. */
public final class PackingChecks {
  private PackingChecks() {}

  /** Checks the largest rank of mode 0 that fits beside the other ranks of a feasible shape. */
  public static Verdict largestRank(ToIntBiFunction<PackingProblem, Shape> answer) {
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
          trial.expect(rank, answer.applyAsInt(problem, shape));
        });
  }

  /** Checks an exact solver for problems of order 2. */
  public static Verdict bestOfTwo(Function<PackingProblem, Shape> answer) {
    return Trial.many(
        trial -> {
          PackingProblem problem = trial.problem(2);
          Shape shape = answer.apply(problem);
          trial.require(problem.isFeasible(shape), "Your shape " + shape + " is not feasible.");
          PackingResult best = PackingSolvers.exact().solve(problem);
          trial.require(
              problem.objective(shape) == best.objective(),
              "Your shape %s keeps %s, but %s keeps %s."
                  .formatted(shape, problem.objective(shape), best.shape(), best.objective()));
        });
  }

  /** Checks a problem on which greedy keeps less than a tenth of the optimum. */
  public static Verdict trap(Supplier<PackingProblem> answer) {
    return Trial.once(
        trial -> {
          PackingProblem problem = trial.given("problem", answer.get());
          PackingResult greedy = PackingSolvers.greedy().solve(problem);
          PackingResult best = PackingSolvers.exact().solve(problem);
          trial.require(
              10 * greedy.objective() < best.objective(),
              "Greedy keeps %s at %s, and the optimum is %s at %s: that is not below a tenth."
                  .formatted(
                      Text.number(greedy.objective()),
                      greedy.shape(),
                      Text.number(best.objective()),
                      best.shape()));
        });
  }
}
