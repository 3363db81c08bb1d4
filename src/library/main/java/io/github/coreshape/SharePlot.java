package io.github.coreshape;

import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Series;
import java.util.List;
import java.util.stream.IntStream;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;

/** Where a budget went: the share of each tensor that is kept, beside an equal one. */
final class SharePlot {
  private SharePlot() {}

  /** Plots the table of many fits, with a row for each tensor. */
  static Figure of(Table fits) {
    Chart chart =
        new Chart("Where the budget went", "numbers stored (% of the tensor's entries)", "");
    double[] rows = chart.rows(NamedColumns.texts(fits, "name"));
    return chart
        .add(series("shared budget", 0, fits, "", rows).with("{marker: {size: 9}}"))
        .add(series("equal shares", 1, fits, "equal_", rows))
        .with("{xaxis: {range: [0, 104]}}");
  }

  private static Series series(String name, int style, Table fits, String prefix, double[] rows) {
    var sizes = fits.longColumn(prefix + "parameters");
    double[] errors = NamedColumns.numbers(fits, prefix + "rre");
    List<String> texts =
        IntStream.range(0, rows.length)
            .mapToObj(i -> Text.count(sizes.getLong(i)) + " numbers, RRE " + Text.number(errors[i]))
            .toList();
    double[] percent = sizes.divide(fits.longColumn("entries")).multiply(100).asDoubleArray();
    return Series.points(name, style, percent, rows).hover(texts);
  }
}
