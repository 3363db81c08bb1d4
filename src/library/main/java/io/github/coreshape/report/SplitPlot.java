package io.github.coreshape.report;

import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.ColumnNames;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.report.plotly.Theme;
import java.util.List;
import tech.tablesaw.api.Table;

/** The objective that each budget split of Algorithm 2 reaches. */
final class SplitPlot {
  static final String OBJECTIVE = "packing objective f(r)";

  private SplitPlot() {}

  static Chart of(PackingResult result) {
    Table splits = Tables.splits(result);
    Table solved = splits.where(splits.booleanColumn("solved").isTrue());
    Table skipped = splits.where(splits.booleanColumn("solved").isFalse());
    Chart chart = new Chart("Budget splits", "core budget / factor budget", OBJECTIVE);
    List<String> phases = ColumnNames.texts(splits, "phase").stream().distinct().toList();
    for (String phase : phases) {
      chart.add(points(phase, phases.indexOf(phase), ColumnNames.where(solved, "phase", phase)));
    }
    Table best = ColumnNames.where(solved, ColumnNames.SHAPE, result.shape().toString()).first(1);
    chart.add(
        points("best: " + result.shape(), 3, best).with("{marker: {symbol: 'star', size: 15}}"));
    if (!skipped.isEmpty()) {
      chart.with("{yaxis2: {overlaying: 'y', range: [-0.03, 1], visible: false}}");
      chart.add(
          Series.points("skipped", 0, ratios(skipped), new double[skipped.rowCount()])
              .with(
                  "{yaxis: 'y2', hoverinfo: 'x+name', marker: {symbol: 'line-ns-open', color: '%s', line: {width: 1}}}"
                      .formatted(Theme.INK)));
    }
    return chart.logIfWide("x");
  }

  private static Series points(String name, int style, Table rows) {
    return Series.points(
            name, style, ratios(rows), ColumnNames.numbers(rows, ColumnNames.OBJECTIVE))
        .hover(ColumnNames.texts(rows, ColumnNames.SHAPE));
  }

  private static double[] ratios(Table splits) {
    return splits
        .longColumn("core_budget")
        .divide(splits.longColumn("factor_budget"))
        .asDoubleArray();
  }
}
