package io.github.coreshape.report;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Series;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** The plots of an {@link Experiment}, with a line for each solver. */
final class RunPlots {
  private RunPlots() {}

  /**
   * Each mode's shares add up to 1, so f(r)/‖X‖² is the order less the surrogate. A table without
   * the surrogate is drawn in its own unit.
   */
  static Chart objective(Table runs) {
    if (!runs.containsColumn("surrogate_rre")) {
      double[] kept = NamedColumns.numbers(runs, "objective");
      return byBudget("Packing objective by budget", SplitPlot.OBJECTIVE, runs, row -> kept[row]);
    }
    List<String> shapes = NamedColumns.texts(runs, "shape");
    double[] lost = NamedColumns.numbers(runs, "surrogate_rre");
    return byBudget(
        "Packing objective by budget",
        SplitPlot.OBJECTIVE + " / ‖X‖²",
        runs,
        row -> Shape.parse(shapes.get(row)).order() - lost[row]);
  }

  static Chart rre(Table runs) {
    double[] errors = NamedColumns.numbers(runs, "rre");
    return byBudget("Error by budget", SizePlots.RRE, runs, row -> errors[row]).logIfWide("y");
  }

  static Chart seconds(Table runs) {
    double[] spectra = NamedColumns.numbers(runs, "spectra_seconds");
    double[] search = NamedColumns.numbers(runs, "search_seconds");
    return byBudget(
            "Time to choose a shape",
            "seconds, spectra included",
            runs,
            row -> spectra[row] + search[row])
        .logIfWide("y");
  }

  static Chart excess(Table runs) {
    double[] budgets = NamedColumns.numbers(runs, "budget");
    double[] errors = NamedColumns.numbers(runs, "rre");
    Map<Double, Double> least = new HashMap<>();
    IntStream.range(0, errors.length).forEach(i -> least.merge(budgets[i], errors[i], Math::min));
    return byBudget(
        "Error above the best solver's",
        "excess RRE (squared), %",
        runs,
        row -> 100 * (errors[row] / least.getOrDefault(budgets[row], 0.0) - 1));
  }

  private static Chart byBudget(String what, String yTitle, Table runs, IntToDoubleFunction y) {
    Table rows =
        Table.create(DoubleColumn.create("y", IntStream.range(0, runs.rowCount()).mapToDouble(y)));
    Stream.of("solver", "budget", "shape")
        .forEach(name -> rows.addColumns(NamedColumns.named(runs, name)));
    return new Chart(Subject.title(what, runs), "budget", yTitle)
        .groups(rows, "solver", (own, style) -> Series.ofShapes("", style, own, "budget", "y"))
        .legend("");
  }
}
