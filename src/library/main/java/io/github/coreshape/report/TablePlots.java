package io.github.coreshape.report;

import static io.github.coreshape.report.plotly.NamedColumns.numbers;
import static io.github.coreshape.report.plotly.NamedColumns.texts;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.report.plotly.Theme;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Lines and points from the columns of any table. */
final class TablePlots {
  /** Up to this many different whole numbers are taken for groups, and more for a quantity. */
  private static final int MOST_CODES = 9;

  private static final int MOST_GROUPS = 40;

  /** Points on a colour scale. The outline keeps both its ends apart from either page. */
  private static final String SHADED =
      """
      {showlegend: false, marker: {color: %s, colorscale: 'Viridis', showscale: true, size: 8,
       colorbar: {title: {text: %s}, thickness: 14, outlinewidth: 0}, line: {width: 0.8, color: %s}}}""";

  private TablePlots() {}

  static Chart lines(Table table, String yTitle) {
    if (table.columnCount() < 2) {
      throw new BadInputException(
          "The table has only the columns %s: give one for the x axis and one for each line.",
          table.columnNames());
    }
    String xName = table.column(0).name();
    double[] x = numbers(table, xName);
    List<String> names = table.numericColumns().stream().skip(1).map(Column::name).toList();
    int[] styles = Theme.styles(names);
    Chart chart = new Chart(Objects.toString(table.name(), ""), xName, yTitle);
    for (int i = 0; i < styles.length; i++) {
      chart.add(Series.line(names.get(i), styles[i], x, numbers(table, names.get(i))));
    }
    return chart.logIfWide("y");
  }

  /** Draws two columns against each other. The pointer shows a point's first column. */
  static Chart points(Table table, String x, String y, @Nullable String colour) {
    Chart chart = new Chart(Objects.toString(table.name(), ""), x, y);
    String first = table.column(0).name();
    Chart.Group points =
        (name, style, rows) ->
            Series.points(name, style, numbers(rows, x), numbers(rows, y))
                .hover(texts(rows, first).stream().map((first + " ")::concat).toList());
    if (colour == null) {
      return chart.add(points.of("", 0, table));
    }
    Table known = table.where(NamedColumns.named(table, colour).isNotMissing());
    int kinds = known.column(colour).countUnique();
    if (known.column(colour) instanceof NumericColumn<?> numbers) {
      double[] shades = numbers.asDoubleArray();
      if (kinds > MOST_CODES || Arrays.stream(shades).anyMatch(v -> v != Math.rint(v))) {
        chart.add(points.of("", 0, known).with(SHADED, shades, colour, Theme.INK));
        chart.with("{legend: {orientation: 'h', x: 1, xanchor: 'right', y: 1, yanchor: 'bottom'}}");
      } else {
        chart.groups(known.sortAscendingOn(colour), colour, points).legend(colour);
      }
    } else if (kinds <= MOST_GROUPS) {
      chart.groups(known, colour, points).legend(colour);
    } else {
      throw new BadInputException(
          "The column '%s' has %s different values: colour by one with at most %d, or by numbers.",
          colour, Text.count(kinds), MOST_GROUPS);
    }
    Table blank = table.where(table.column(colour).isMissing());
    String grey = "{marker: {symbol: 'circle-open', color: 'grey', line: {width: 1}}}";
    return blank.isEmpty() ? chart : chart.add(points.of("no value", 0, blank).with(grey));
  }
}
