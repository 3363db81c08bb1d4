package io.github.coreshape.report;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.ColumnNames;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.report.plotly.Theme;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import tech.tablesaw.api.Table;

/** The plots of an {@link Experiment}, with a line for each solver. */
final class RunPlots {
  private RunPlots() {}

  /**
   * Each mode's shares add up to 1, so f(r)/‖X‖² is the order less the surrogate. A table without
   * the surrogate is drawn in its own unit.
   */
  static Chart objective(Table runs) {
    String title = "Packing objective by budget";
    if (!runs.containsColumn(ColumnNames.SURROGATE)) {
      return byBudget(
          title,
          SplitPlot.OBJECTIVE,
          runs,
          rows -> ColumnNames.numbers(rows, ColumnNames.OBJECTIVE));
    }
    return byBudget(title, SplitPlot.OBJECTIVE + " / ‖X‖²", runs, RunPlots::keptShares);
  }

  static Chart rre(Table runs) {
    return byBudget("Error by budget", SizePlots.RRE, runs, RunPlots::errors).logIfWide("y");
  }

  static Chart seconds(Table runs) {
    return byBudget("Time to choose a shape", "seconds, spectra included", runs, RunPlots::times)
        .logIfWide("y");
  }

  static Chart excess(Table runs) {
    double[] budgets = ColumnNames.numbers(runs, ColumnNames.BUDGET);
    double[] errors = errors(runs);
    Map<Double, Double> least = new HashMap<>();
    IntStream.range(0, errors.length).forEach(i -> least.merge(budgets[i], errors[i], Math::min));
    return byBudget(
        "Error above the best solver's",
        "excess RRE (squared), %",
        runs,
        rows -> excess(rows, least));
  }

  /** Adds each solver's errors against the sizes that it chose. */
  static Chart bySize(Chart chart, Table runs) {
    return bySolver(chart, runs, ColumnNames.PARAMETERS, RunPlots::errors);
  }

  private static Chart byBudget(
      String what, String yTitle, Table runs, Function<Table, double[]> y) {
    Chart chart = new Chart(Subject.title(what, runs), ColumnNames.BUDGET, yTitle);
    return bySolver(chart, runs, ColumnNames.BUDGET, y);
  }

  private static Chart bySolver(Chart chart, Table runs, String x, Function<Table, double[]> y) {
    List<String> solvers = ColumnNames.texts(runs, ColumnNames.SOLVER).stream().distinct().toList();
    int[] styles = Theme.styles(solvers);
    for (int i = 0; i < styles.length; i++) {
      Table rows = ColumnNames.where(runs, ColumnNames.SOLVER, solvers.get(i));
      chart.add(
          Series.line(solvers.get(i), styles[i], ColumnNames.numbers(rows, x), y.apply(rows))
              .hover(ColumnNames.texts(rows, ColumnNames.SHAPE)));
    }
    return chart.legend("");
  }

  private static double[] errors(Table rows) {
    return ColumnNames.numbers(rows, ColumnNames.RRE);
  }

  private static double[] keptShares(Table rows) {
    List<String> shapes = ColumnNames.texts(rows, ColumnNames.SHAPE);
    double[] shares = ColumnNames.numbers(rows, ColumnNames.SURROGATE);
    Arrays.setAll(shares, i -> Shape.parse(shapes.get(i)).order() - shares[i]);
    return shares;
  }

  private static double[] excess(Table rows, Map<Double, Double> leastByBudget) {
    double[] budgets = ColumnNames.numbers(rows, ColumnNames.BUDGET);
    double[] errors = errors(rows);
    Arrays.setAll(errors, i -> 100 * (errors[i] / leastByBudget.getOrDefault(budgets[i], 0.0) - 1));
    return errors;
  }

  private static double[] times(Table rows) {
    double[] spectra = ColumnNames.numbers(rows, ColumnNames.SPECTRA_SECONDS);
    double[] search = ColumnNames.numbers(rows, ColumnNames.SEARCH_SECONDS);
    return IntStream.range(0, search.length).mapToDouble(i -> spectra[i] + search[i]).toArray();
  }
}
