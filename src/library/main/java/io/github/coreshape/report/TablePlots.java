package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.ColumnNames;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.report.plotly.Theme;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Lines and points from the columns of any table. */
final class TablePlots {
  /** Up to this many different whole numbers are taken for groups, and more for a quantity. */
  private static final int MOST_CODES = 9;

  private static final int MOST_GROUPS = 40;

  private final Chart chart;
  private final double[] x;
  private final double[] y;
  private final IntFunction<String> hover;
  private int drawn;

  private TablePlots(Chart chart, double[] x, double[] y, IntFunction<String> hover) {
    this.chart = chart;
    this.x = x;
    this.y = y;
    this.hover = hover;
  }

  static Chart lines(Table table, String yTitle) {
    if (table.columnCount() < 2) {
      throw new BadInputException(
          "The table has only the columns %s: give one for the x axis and one for each line.",
          table.columnNames());
    }
    String xName = table.column(0).name();
    double[] x = ColumnNames.numbers(table, xName);
    List<String> names =
        table.columns().stream()
            .skip(1)
            .filter(NumericColumn.class::isInstance)
            .map(Column::name)
            .toList();
    int[] styles = Theme.styles(names);
    Chart chart = new Chart(Objects.toString(table.name(), ""), xName, yTitle);
    for (int i = 0; i < styles.length; i++) {
      chart.add(Series.line(names.get(i), styles[i], x, ColumnNames.numbers(table, names.get(i))));
    }
    return chart.logIfWide("y");
  }

  /** Draws two columns against each other. The pointer shows a point's first column. */
  static Chart points(Table table, String x, String y, @Nullable Column<?> colours) {
    Chart chart = new Chart(Objects.toString(table.name(), ""), x, y);
    return points(chart, table, x, y, colours);
  }

  static Chart points(Chart chart, Table table, String x, String y, @Nullable Column<?> colours) {
    TablePlots plot =
        new TablePlots(
            chart,
            ColumnNames.numbers(table, x),
            ColumnNames.numbers(table, y),
            row -> table.column(0).name() + " " + table.column(0).getString(row));
    int[] all = IntStream.range(0, table.rowCount()).toArray();
    if (colours == null) {
      chart.add(plot.series("", 0, plot.thinned(all)));
    } else {
      plot.colour(Arrays.stream(all).filter(row -> !colours.isMissing(row)).toArray(), colours);
      int[] blank = plot.thinned(Arrays.stream(all).filter(colours::isMissing).toArray());
      if (blank.length > 0) {
        chart.add(
            plot.series("no value", 0, blank)
                .with(
                    "{marker: {symbol: 'circle-open', color: '%s', line: {width: 1}}}"
                        .formatted(Theme.INK)));
      }
    }
    return plot.drawn == all.length
        ? chart
        : chart.subtitle(
            "%s of %s points; the others lie under these"
                .formatted(Text.count(plot.drawn), Text.count(all.length)));
  }

  private void colour(int[] rows, Column<?> colours) {
    if (colours instanceof NumericColumn<?> numbers && isQuantity(numbers, rows)) {
      int[] kept = thinned(rows);
      double[] shades = Arrays.stream(kept).mapToDouble(numbers::getDouble).toArray();
      chart.add(series("", 0, kept).shades(colours.name(), shades));
      chart.with("{legend: {orientation: 'h', x: 1, xanchor: 'right', y: 1, yanchor: 'bottom'}}");
      return;
    }
    Map<String, List<Integer>> groups = new LinkedHashMap<>();
    Comparator<Integer> order =
        colours instanceof NumericColumn<?> numbers
            ? Comparator.comparingDouble(numbers::getDouble)
            : Comparator.naturalOrder();
    Arrays.stream(rows)
        .boxed()
        .sorted(order)
        .forEach(
            row -> groups.computeIfAbsent(colours.getString(row), g -> new ArrayList<>()).add(row));
    if (groups.size() > MOST_GROUPS) {
      throw new BadInputException(
          "The column '%s' has %s different values: colour by one with at most %d, or by numbers.",
          colours.name(), Text.count(groups.size()), MOST_GROUPS);
    }
    List<String> names = List.copyOf(groups.keySet());
    int[] styles = Theme.styles(names);
    groups.forEach(
        (name, members) ->
            chart.add(
                series(
                    name,
                    styles[names.indexOf(name)],
                    thinned(members.stream().mapToInt(row -> row).toArray()))));
    chart.legend(colours.name());
  }

  private static boolean isQuantity(NumericColumn<?> column, int[] rows) {
    double[] some =
        Arrays.stream(rows)
            .mapToDouble(column::getDouble)
            .distinct()
            .limit(MOST_CODES + 1)
            .toArray();
    return some.length > MOST_CODES || Arrays.stream(some).anyMatch(v -> v != Math.rint(v));
  }

  private int[] thinned(int[] rows) {
    int[] kept = Thinning.ofCloud(x, y, rows);
    drawn += kept.length;
    return kept;
  }

  private Series series(String name, int style, int[] rows) {
    return Series.points(name, style, Thinning.at(x, rows), Thinning.at(y, rows))
        .hover(Arrays.stream(rows).mapToObj(hover).toList());
  }
}
