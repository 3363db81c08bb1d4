package io.github.coreshape.course;

import io.github.coreshape.report.Rows;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToIntBiFunction;
import java.util.stream.IntStream;
import tech.tablesaw.api.Table;

/** The checks of notebook 05, on the experiments. */
public final class ExperimentChecks {
  private static final List<String> SOLVERS = List.of("ip", "greedy", "auto");

  private ExperimentChecks() {}

  /** Checks the largest ratio of a solver's RRE to the lowest RRE at the same budget. */
  public static Verdict worstRatio(ToDoubleBiFunction<Table, String> answer) {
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
          double worst =
              Arrays.stream(percent)
                  .mapToDouble(all -> (double) all[solver] / Arrays.stream(all).min().orElseThrow())
                  .max()
                  .orElseThrow();
          trial.expect(
              worst, answer.applyAsDouble(runs, trial.given("solver", SOLVERS.get(solver))));
        });
  }

  /** Checks the count of points that no other point dominates. */
  public static Verdict frontierSize(ToIntBiFunction<long[], double[]> answer) {
    return Trial.many(
        trial -> {
          int count = 1 + 2 * trial.size;
          long[] sizes = trial.given("sizes", trial.numbers(count, 1, count + 1));
          double[] errors =
              Arrays.stream(trial.numbers(count, 1, 9)).mapToDouble(e -> e / 10.0).toArray();
          trial.given("errors", errors);
          long free = IntStream.range(0, count).filter(i -> !isDominated(i, sizes, errors)).count();
          trial.expect((int) free, answer.applyAsInt(sizes, errors));
        });
  }

  private static boolean isDominated(int i, long[] sizes, double[] errors) {
    return IntStream.range(0, sizes.length)
        .filter(j -> sizes[j] <= sizes[i] && errors[j] <= errors[i])
        .anyMatch(j -> sizes[j] < sizes[i] || errors[j] < errors[i]);
  }
}
