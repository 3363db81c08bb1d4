package io.github.coreshape.report;

import io.github.coreshape.Rows;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.BudgetSplit;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Series;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.Table;

/** The objective that each budget split of Algorithm 2 reaches, with a slider over the splits. */
final class SplitPlot {
  static final String OBJECTIVE = "packing objective f(r)";
  private static final String STAR = "{marker: {symbol: 'star', size: 15}}";
  private static final String TICKS =
      "{yaxis: 'y2', hoverinfo: 'x+name', marker: {symbol: 'line-ns-open', color: 'grey'}}";

  private SplitPlot() {}

  static Chart of(PackingResult result) {
    if (result.splits().isEmpty()) {
      throw new BadInputException(
          "This result has no budget splits: solve with PackingSolvers.budgetSplits or ptas.");
    }
    Table splits =
        Rows.of(result.splits())
            .column("phase", BudgetSplit::phase)
            .column("ratio", split -> (double) split.coreBudget() / split.factorBudget())
            .column("objective", BudgetSplit::objective)
            .column("shape", split -> split.shape().map(Shape::toString).orElse(""))
            .column("step", SplitPlot::step)
            .table("");
    Table solved = splits.where(splits.column("shape").isNotMissing());
    Table best = NamedColumns.where(solved, "shape", result.shape().toString()).first(1);
    Chart chart = new Chart("Budget splits", "core budget / factor budget", OBJECTIVE);
    chart.groups(solved, "phase", SplitPlot::points);
    chart.add(points("best: " + result.shape(), 3, best).with(STAR));
    double[] skipped = NamedColumns.numbers(NamedColumns.where(splits, "shape", ""), "ratio");
    chart.add(Series.points("skipped", 0, skipped, new double[skipped.length]).with(TICKS));
    chart.with("{yaxis2: {overlaying: 'y', range: [-0.03, 1], visible: false}}");
    Map<String, List<Series>> steps = new LinkedHashMap<>();
    for (Row row : solved.sortOn("ratio")) {
      Series ring =
          Series.ring("at the slider", row.getDouble("ratio"), row.getDouble("objective"));
      steps.put(row.getString("step"), List.of(ring));
    }
    return (best.isEmpty() ? chart : chart.slider(steps, best.getString(0, "step"))).logIfWide("x");
  }

  private static Series points(String name, int style, Table rows) {
    return Series.ofShapes(name, style, rows, "ratio", "objective").with("{mode: 'markers'}");
  }

  private static String step(BudgetSplit split) {
    String budgets =
        "core " + Text.count(split.coreBudget()) + ", factors " + Text.count(split.factorBudget());
    return budgets + split.shape().map(shape -> ": " + shape).orElse("");
  }
}
