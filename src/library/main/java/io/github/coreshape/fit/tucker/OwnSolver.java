package io.github.coreshape.fit.tucker;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A user's rule for choosing a Tucker shape under a budget.
 *
 * @param rule takes the packing problem, and a function that gives a shape's RRE after HOOI
 */
public record OwnSolver(
    String name, BiFunction<PackingProblem, ToDoubleFunction<Shape>, Shape> rule) {

  /** Refuses a name under which the results would pass for the library's. */
  public OwnSolver {
    String wanted = name.strip();
    if (wanted.isEmpty()
        || wanted.equals(Origin.GIVEN_SHAPE)
        || Stream.of(Solver.values())
            .anyMatch(taken -> taken.toString().equalsIgnoreCase(wanted))) {
      throw new BadInputException(
          "The name '%s' is not free: give your solver one of its own, such as \"mine\".", name);
    }
  }

  /** Runs the rule. It may neither choose nor try a shape that the problem does not allow. */
  Shape choose(PackingProblem problem, ToDoubleFunction<Shape> error) {
    Shape chosen =
        rule.apply(problem, shape -> error.applyAsDouble(feasible(problem, "tried", shape)));
    return feasible(problem, "chose", chosen);
  }

  private Shape feasible(PackingProblem problem, String did, @Nullable Shape shape) {
    if (shape == null) {
      throw new BadInputException("The solver '%s' %s null: give a shape.", name, did);
    } else if (problem.isFeasible(shape)) {
      return shape;
    }
    long cost;
    try {
      cost = problem.cost(shape);
    } catch (BadInputException ranks) {
      throw new BadInputException(
          "The solver '%s' %s %s. %s", name, did, shape, String.valueOf(ranks.getMessage()));
    }
    throw new BadInputException(
        "The solver '%s' %s %s, which stores %s numbers, over the budget of %s: keep to shapes for"
            + " which problem.isFeasible(shape) holds.",
        name, did, shape, Text.count(cost), Text.count(problem.budget()));
  }

  /** Returns a Tucker format in which this rule chooses the shape. */
  public Format choosingFor(Format tucker, Options options) {
    return new Format() {
      @Override
      public Result fit(Tensor x, Goal goal) {
        if (!(goal instanceof Goal.Within within)) {
          throw new BadInputException(
              "The solver '%s' chooses ranks under a budget in numbers: give one, or leave the"
                  + " solver out.",
              name);
        }
        long budget = within.numbers();
        PaperPipeline paper = new PaperPipeline(x, options.limits(), options.hooi(), budget);
        Shape shape = choose(paper.packing(budget), paper::rre);
        Result fit =
            options.nonNegative()
                ? tucker.fit(x, new Goal.AtShape(shape))
                : new TuckerSearch(x, options).chosen(paper, shape, name, budget);
        return fit.with(fit.origin().by(name));
      }

      @Override
      public Optional<String> needsEveryEntry(Tensor x) {
        return tucker.needsEveryEntry(x);
      }
    };
  }
}
