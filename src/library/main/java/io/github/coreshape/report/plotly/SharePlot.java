package io.github.coreshape.report.plotly;

import io.github.coreshape.base.Text;
import java.util.List;
import java.util.stream.IntStream;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;

/** Where a budget went: the share of each tensor that is kept, beside an equal one. */
public final class SharePlot {
  private static final int ROW_PIXELS = 18;

  private SharePlot() {}

  /** Plots the table of many fits, with a row for each tensor. */
  public static Figure of(Table fits) {
    double[] rows = IntStream.range(0, fits.rowCount()).asDoubleStream().toArray();
    return new Chart("Where the budget went", "numbers stored (% of the tensor's entries)", "")
        .add(series("shared budget", 0, fits, "", rows).with("{marker: {size: 9}}"))
        .add(series("equal shares", 1, fits, "equal_", rows))
        .ticks("y", rows, ColumnNames.texts(fits, "name"))
        .with(
            "{height: %s, xaxis: {range: [0, 104]}, yaxis: {range: [%s, -1], zeroline: false, automargin: true}}"
                .formatted(200 + ROW_PIXELS * rows.length, rows.length));
  }

  private static Series series(String name, int style, Table fits, String prefix, double[] rows) {
    var sizes = fits.longColumn(prefix + ColumnNames.PARAMETERS);
    double[] errors = ColumnNames.numbers(fits, prefix + ColumnNames.RRE);
    List<String> texts =
        IntStream.range(0, rows.length)
            .mapToObj(i -> Text.count(sizes.getLong(i)) + " numbers, RRE " + Text.number(errors[i]))
            .toList();
    double[] percent = sizes.divide(fits.longColumn("entries")).multiply(100).asDoubleArray();
    return Series.points(name, style, percent, rows).hover(texts);
  }
}
