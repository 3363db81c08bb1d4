package io.github.coreshape.report;

import io.github.coreshape.base.Text;
import io.github.coreshape.packing.PackingResult;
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

  private SplitPlot() {}

  static Chart of(PackingResult result) {
    Table splits = Tables.splits(result);
    splits.addColumns(
        splits.nCol("core_budget").divide(splits.nCol("factor_budget")).setName("ratio"));
    Table solved = NamedColumns.where(splits, "solved", "true");
    Table best = NamedColumns.where(solved, "shape", result.shape().toString()).first(1);
    Chart chart = new Chart("Budget splits", "core budget / factor budget", OBJECTIVE);
    chart.groups(solved, "phase", SplitPlot::points);
    chart.add(
        points("best: " + result.shape(), 3, best).with("{marker: {symbol: 'star', size: 15}}"));
    double[] skipped = NamedColumns.numbers(NamedColumns.where(splits, "solved", "false"), "ratio");
    if (skipped.length > 0) {
      chart.with("{yaxis2: {overlaying: 'y', range: [-0.03, 1], visible: false}}");
      String ticks =
          "{yaxis: 'y2', hoverinfo: 'x+name', marker: {symbol: 'line-ns-open', color: 'grey'}}";
      chart.add(Series.points("skipped", 0, skipped, new double[skipped.length]).with(ticks));
    }
    Map<String, List<Series>> steps = new LinkedHashMap<>();
    for (Row row : solved.sortOn("ratio")) {
      Series ring =
          Series.ring("at the slider", row.getDouble("ratio"), row.getDouble("objective"));
      steps.put(text(row), List.of(ring));
    }
    return (best.isEmpty() ? chart : chart.slider(steps, text(best.row(0)))).logIfWide("x");
  }

  private static Series points(String name, int style, Table rows) {
    return Series.ofShapes(name, style, rows, "ratio", "objective").with("{mode: 'markers'}");
  }

  private static String text(Row split) {
    String core = Text.count(split.getLong("core_budget"));
    String factors = Text.count(split.getLong("factor_budget"));
    return "core " + core + ", factors " + factors + ": " + split.getString("shape");
  }
}
