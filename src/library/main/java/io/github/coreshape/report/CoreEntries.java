package io.github.coreshape.report;

import static java.util.stream.Collectors.joining;

import io.github.coreshape.Fit;
import io.github.coreshape.Rows;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.Components;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import tech.tablesaw.api.Row;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * The entries of a Tucker core G with the largest {@link Components#shares(Tucker)} of the fit's
 * energy. With orthonormal factors those are the largest entries.
 */
final class CoreEntries {
  static final int DEFAULT_COUNT = 10;

  /** A plot has a line of text for each entry, and says how many it shows. */
  private static final int MOST_DRAWN = 100;

  private CoreEntries() {}

  /** A core of zeros has no energy to share, which leaves NaN. */
  static Table table(Fit fit, int count) {
    if (!(fit.treated().decomposition() instanceof Tucker tucker)) {
      throw new BadInputException(
          "A %s has no single core: fit in the format tucker to see core entries.",
          fit.decomposition().formatInWords());
    } else if (count < 1) {
      throw new BadInputException("A count of %d shows no entry: take 1 or more.", count);
    }
    double[] values = tucker.core().toArray();
    double[] shares = Components.shares(tucker);
    List<Integer> largest = Columns.descending(shares).subList(0, Math.min(count, shares.length));
    Table table =
        Rows.of(largest)
            .column("value", i -> values[i])
            .column("share", i -> shares[i])
            .table(Subject.title("Largest core entries", fit));
    table.addColumns(table.nCol("share").cumSum().setName("cumulative_share"));
    long[] dims = tucker.core().dims();
    for (int n = 0; n < dims.length; n++) {
      int mode = n;
      Ruler ruler = Ruler.of(fit.labels(), fit.dims(), mode);
      // The core runs over components, but over the labels of a mode that is kept whole.
      if (!tucker.isWhole(mode)) {
        ruler = new Ruler(mode, ruler.name() + "_component", dims[mode], List.of());
      }
      ruler.insertInto(table, mode, row -> Dims.index(dims, largest.get(row))[mode]);
    }
    return table;
  }

  static Chart plot(Fit fit, int count) {
    Table table = table(fit, Math.min(count, MOST_DRAWN));
    List<String> places = new ArrayList<>();
    List<String> captions = new ArrayList<>();
    List<String> values = new ArrayList<>();
    for (Row row : table) {
      Stream<Column<?>> modes = table.columns().stream().limit(fit.dims().length);
      places.add(
          modes.map(mode -> mode.getString(row.getRowNumber())).collect(joining(", ", "(", ")")));
      captions.add(" " + Subject.percent(row.getDouble("share")));
      values.add("g = " + Text.number(row.getDouble("value")));
    }
    Chart chart = new Chart(table.name(), "share of the fit's energy", "entry of the core");
    double[] shares = NamedColumns.numbers(table, "share");
    chart.add(
        Series.points("", 0, Series.positive(shares), chart.rows(Ruler.shortened(places)))
            .hover(values)
            .with("{mode: 'markers+text', text: %s, textposition: 'middle right'}", captions)
            .with("{marker: {size: 10}, cliponaxis: false}"));
    String all = Text.count(fit.treated().tucker().core().size());
    String held = Subject.percent(Arrays.stream(shares).sum());
    return chart
        .subtitle(shares.length + " of " + all + " entries hold " + held)
        .subtitle("in the order " + String.join(", ", fit.labels().names()), Subject.treatment(fit))
        .with("{margin: {r: 60}}")
        .logIfWide("x");
  }
}
