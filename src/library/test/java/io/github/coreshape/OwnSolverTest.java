package io.github.coreshape;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.PackingSolvers;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Experiment;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Solver;
import io.github.coreshape.tucker.Tucker;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import tech.tablesaw.api.Table;

/** A user's rule in a fit and in an experiment. */
class OwnSolverTest {
  private final Tensor x = Samples.synthetic(3, 12, 9, 7);
  private final Budget budget = Budget.of(120);

  private static Shape greedy(PackingProblem problem) {
    return PackingSolvers.greedy().solve(problem).shape();
  }

  private static void assertRefused(String cause, Executable call) {
    String message = assertThrows(BadInputException.class, call).getMessage();
    assertTrue(message.contains(cause), message);
  }

  @Test
  void aCopyOfALibrarySolverGivesItsRowsAndItsFit() {
    Table runs =
        Experiment.on(x)
            .budgets(60, 180, 60)
            .solver("mine", OwnSolverTest::greedy)
            .solvers(Solver.GREEDY)
            .run();
    assertEquals(
        List.of("greedy", "mine"),
        runs.stringColumn("solver").asList().stream().distinct().toList());
    for (String column : List.of("budget", "shape", "objective", "rre", "rre_lower_bound")) {
      assertEquals(runs.first(3).column(column).asList(), runs.last(3).column(column).asList());
    }
    for (Fitter fitter :
        List.of(
            CoreShape.on(x),
            CoreShape.on(x).center(0),
            CoreShape.on(x).limits(RankLimits.none().whole(2)))) {
      Fit mine = fitter.solver("mine", OwnSolverTest::greedy).fit(budget);
      Fit library = fitter.solver("mine", problem -> null).solver(Solver.GREEDY).fit(budget);
      assertEquals("mine", mine.solver());
      assertEquals(library.shape(), mine.shape());
      assertEquals(library.rre(), mine.rre(), 1e-3 * library.rre());
    }
  }

  @Test
  void aRuleSeesTheErrorOfHooiFromTheTruncatedHosvd() {
    List<Shape> shapes = List.of(Shape.of(1, 1, 1), Shape.of(3, 3, 3), Shape.of(2, 2, 2));
    Map<Shape, Double> seen = new HashMap<>();
    BiFunction<PackingProblem, ToDoubleFunction<Shape>, Shape> best =
        (problem, error) -> {
          shapes.forEach(shape -> seen.put(shape, error.applyAsDouble(shape)));
          return Collections.min(shapes, Comparator.comparingDouble(error));
        };
    Fit fit = CoreShape.on(x).solver("best", best).fit(budget);
    assertEquals(shapes.get(1), fit.shape());
    assertEquals(seen.getOrDefault(fit.shape(), 0.0), fit.rre(), 1e-9);
    for (Shape shape : shapes) {
      Tucker refined = Hooi.standard().refine(x, Hosvd.of(x).truncate(shape)).tucker();
      assertEquals(refined.rre(x), seen.get(shape), 1e-4);
    }
    Table runs =
        Experiment.on(x).budgets(120, 120, 1).solvers(Solver.EXACT).solver("best", best).run();
    assertEquals(seen.get(shapes.get(1)), runs.doubleColumn("rre").get(1));
  }

  @Test
  void aShapeThatIsNotFeasibleIsRefusedByName() {
    Experiment experiment = Experiment.on(x).budgets(60, 120, 60);
    assertRefused(
        "'mine' chose 3x3x3, which stores 111 numbers, over the budget of 60",
        experiment.solver("mine", problem -> Shape.of(3, 3, 3))::run);
    assertRefused(
        "'mine' chose 1x1. Shape", experiment.solver("mine", problem -> Shape.of(1, 1))::run);
    assertRefused("'mine' chose null", experiment.solver("mine", problem -> null)::run);
    Fitter peeking =
        CoreShape.on(x)
            .solver(
                "mine",
                (problem, error) ->
                    Shape.of(1, 1, 1 + (int) error.applyAsDouble(Shape.of(7, 7, 7))));
    assertRefused("'mine' tried 7x7x7", () -> peeking.fit(budget));
  }

  @Test
  void whatWouldIgnoreOrHideTheRuleIsRefused() {
    Fitter mine = CoreShape.on(x).solver("mine", OwnSolverTest::greedy);
    assertRefused("'mine'", () -> mine.fitMaxRre(0.1));
    assertRefused("'mine'", () -> mine.fit(Shape.of(1, 1, 1)));
    assertRefused("mine", () -> mine.fitCompact(0.1));
    assertRefused("'mine'", () -> mine.format("tt").fit(budget));
    assertRefused("'mine'", () -> mine.missing(Missing.IMPUTE).fit(budget));
    assertRefused("not free", () -> mine.solver("Greedy", OwnSolverTest::greedy));
    Experiment once = Experiment.on(x).solver("mine", OwnSolverTest::greedy);
    assertRefused("already", () -> once.solver("mine", OwnSolverTest::greedy));
  }
}
