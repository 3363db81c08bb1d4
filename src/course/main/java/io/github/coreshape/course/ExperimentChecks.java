package io.github.coreshape.course;

import io.github.coreshape.Rows;
import io.github.coreshape.Samples;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.Experiment;
import io.github.coreshape.tucker.Solver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.function.TriFunction;
import org.apache.commons.lang3.math.NumberUtils;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** The checks of notebook 05, on the experiments. */
public final class ExperimentChecks {
  private static final List<String> SOLVERS = List.of("ip", "greedy", "auto");

  private ExperimentChecks() {}

  /** Checks the largest ratio of a solver's RRE to the lowest RRE at the same budget. */
  public static Verdict worstRatio(BiFunction<Table, String, Number> answer) {
    return Trial.many(
        trial -> {
          int solvers = trial.size < 3 ? 2 : 3;
          int budgets = 1 + trial.size;
          long[][] percent = new long[budgets][];
          Arrays.setAll(percent, budget -> trial.numbers(solvers, 1, 9));
          Table runs =
              Rows.of(IntStream.range(0, solvers * budgets).boxed().toList())
                  .column("solver", row -> SOLVERS.get(row / budgets))
                  .column("budget", row -> 1000 * (1 + row % budgets))
                  .column("rre", row -> percent[row % budgets][row / budgets] / 100.0)
                  .table("");
          trial.given("runs", "\n" + runs.print().stripTrailing());
          int solver = trial.between(0, solvers - 1);
          double[] ratios =
              Small.values(budgets, b -> (double) percent[b][solver] / NumberUtils.min(percent[b]));
          String name = trial.given("solver", SOLVERS.get(solver));
          trial.expect(NumberUtils.max(ratios), answer.apply(runs, name));
        });
  }

  /** Checks the count of points that no other point dominates. */
  public static Verdict frontierSize(BiFunction<long[], double[], Number> answer) {
    return Trial.many(
        trial -> {
          int count = 1 + 2 * trial.size;
          long[] sizes = trial.given("sizes", trial.numbers(count, 1, count + 1));
          double[] errors =
              Arrays.stream(trial.numbers(count, 1, 9)).mapToDouble(e -> e / 10.0).toArray();
          trial.given("errors", errors);
          long free = IntStream.range(0, count).filter(i -> !isDominated(i, sizes, errors)).count();
          trial.expect((int) free, answer.apply(sizes, errors));
        });
  }

  /** Checks a local search that takes the best trade of one rank for another while one gains. */
  public static Verdict trade(
      TriFunction<PackingProblem, Shape, ToDoubleFunction<Shape>, Shape> answer) {
    return Trial.many(
        trial -> {
          PackingProblem problem = trial.problem(2 + trial.size / 3);
          List<Shape> feasible =
              Small.shapes(problem.dims()).stream().filter(problem::isFeasible).toList();
          Shape start = trial.given("start", feasible.get(trial.between(0, feasible.size() - 1)));
          // The last term parts shapes that keep as much, so that there is one right path.
          ToDoubleFunction<Shape> error =
              r -> 1_000 - problem.objective(r) + feasible.indexOf(r) / 1_000.0;
          trial.given("error", "1000 - objective, and a little to break ties");
          trial.expect(traded(problem, start, error), answer.apply(problem, start, error));
        });
  }

  /** Checks a rule that has to lose less than greedy on kinetic, with few true errors. */
  public static Verdict beat(BiFunction<PackingProblem, ToDoubleFunction<Shape>, Shape> answer) {
    return Trial.once(
        trial -> {
          BiFunction<PackingProblem, ToDoubleFunction<Shape>, Shape> counted =
              (problem, error) -> {
                Map<Shape, Double> asked = new ConcurrentHashMap<>();
                Shape shape =
                    answer.apply(problem, r -> asked.computeIfAbsent(r, error::applyAsDouble));
                int count = trial.given("errors asked for at " + problem.budget(), asked.size());
                trial.require(count <= 30, "That is more than 30.");
                return shape;
              };
          Experiment race = Experiment.on(Samples.kinetic()).budgets(1_000, 3_000, 1_000);
          Table runs = race.solvers(Solver.GREEDY).solver("yours", counted).run();
          DoubleColumn ratios = runs.last(3).nCol("rre").divide(runs.first(3).nCol("rre"));
          trial.given("your RRE over greedy's", ratios.asDoubleArray());
          trial.require(
              ratios.mean() <= 0.98, "The mean is %s, and not 0.98 or less.", ratios.mean());
        });
  }

  private static Shape traded(PackingProblem problem, Shape from, ToDoubleFunction<Shape> error) {
    List<Shape> choices = new ArrayList<>(List.of(from));
    for (int down = 0; down < from.order(); down++) {
      for (int up = 0; up < from.order(); up++) {
        if (up != down && from.rank(down) > 1) {
          Shape next = from.with(down, from.rank(down) - 1);
          while (problem.isFeasible(next.with(up, next.rank(up) + 1))) {
            next = next.with(up, next.rank(up) + 1);
          }
          choices.add(next);
        }
      }
    }
    Shape best = choices.stream().min(Comparator.comparingDouble(error)).orElseThrow();
    return best.equals(from) ? from : traded(problem, best, error);
  }

  private static boolean isDominated(int i, long[] sizes, double[] errors) {
    return IntStream.range(0, sizes.length)
        .filter(j -> sizes[j] <= sizes[i] && errors[j] <= errors[i])
        .anyMatch(j -> sizes[j] < sizes[i] || errors[j] < errors[i]);
  }
}
