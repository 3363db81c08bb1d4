package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.ColumnNames;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.Modes;
import io.github.coreshape.result.Treated;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TreeNetwork;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** The factor of one mode, or a tree's leaf. Its columns are the components. */
final class FactorView {
  /** More lines than this hide each other. */
  private static final int DEFAULT_LINES = 4;

  private final Fit fit;
  private final int mode;
  private final Ruler ruler;
  private final Tensor matrix;
  private final int rank;

  /** Each component's share of the fit's energy, if they share it out. */
  private final double @Nullable [] shares;

  FactorView(Fit fit, int mode) {
    this.fit = fit;
    this.mode = mode;
    ruler = Ruler.of(fit.labels(), fit.dims(), mode);
    Decomposition inner = Treated.innerOf(fit.decomposition());
    if (inner instanceof Tucker tucker && !tucker.isWhole(mode)) {
      matrix = tucker.factor(mode);
    } else if (inner instanceof Tucker) {
      throw new BadInputException(
          "The fit keeps %s whole, so it has no factor: take another mode, or fit again without"
              + " keeping it whole.",
          Modes.spell(fit.labels(), mode));
    } else if (inner instanceof TreeNetwork network) {
      matrix = network.node(mode);
    } else {
      throw new BadInputException(
          "A %s has no factor matrices: fit in the format tucker or ht to see factors.",
          fit.decomposition().formatInWords());
    }
    rank = (int) matrix.dim(1);
    shares =
        inner instanceof Tucker tucker && tucker.core().norm() > 0 && CoreEntries.hasShares(tucker)
            ? tucker.shares(mode)
            : null;
  }

  Table table() {
    return table(IntStream.range(0, rank).toArray(), "Factor of " + ruler.name());
  }

  /** Draws these components, or the first few if there are none. */
  Chart lines(int[] asked) {
    int[] components =
        asked.length > 0 ? asked : IntStream.range(0, Math.min(rank, DEFAULT_LINES)).toArray();
    check(components);
    Chart chart =
        new Chart(
            Subject.title("Factor of " + ruler.name(), fit), ruler.name(), "entry of the factor");
    double[] places = ruler.layOut(chart);
    boolean thinned = false;
    for (int component : components) {
      double[] values = column(component);
      int[] kept = Thinning.ofLine(values);
      thinned |= kept.length < values.length;
      Series line =
          Series.line(
              name(component), component, Thinning.at(places, kept), Thinning.at(values, kept));
      chart.add(ruler.labels().isEmpty() ? line : line.hover(ruler.texts(kept)));
    }
    String shown =
        components.length < rank ? components.length + " of " + rank + " components" : "";
    return chart
        .legend("")
        .subtitle(shown, Subject.treatment(fit), thinned ? Thinning.EXTREMES : "");
  }

  Table pair(int first, int second, @Nullable Column<?> colours) {
    Table table = table(new int[] {first, second}, "Two components of " + ruler.name());
    if (colours == null) {
      return table;
    }
    if (colours.size() != ruler.length()) {
      throw new BadInputException(
          "The column '%s' has %s values, but %s has %s indices: give one for each, or pass a table"
              + " to be matched by label.",
          colours.name(),
          Text.count(colours.size()),
          Modes.spell(fit.labels(), mode),
          Text.count(ruler.length()));
    }
    return table.addColumns(
        colours.copy().setName(ColumnNames.unused(colours.name(), table.columnNames())));
  }

  Chart points(int first, int second, @Nullable Column<?> colours) {
    Table table = pair(first, second, colours);
    Chart chart = new Chart(table.name(), name(first), name(second));
    List<String> names = table.columnNames();
    return TablePlots.points(
            chart, table, names.get(1), names.get(2), colours == null ? null : table.column(3))
        .subtitle(Subject.treatment(fit));
  }

  private Table table(int[] components, String what) {
    check(components);
    Table table = Table.create(Subject.title(what, fit));
    for (int component : components) {
      table.addColumns(DoubleColumn.create("component_" + component, column(component)));
    }
    return table.insertColumn(
        0, ColumnNames.labels(ruler, (int) ruler.length(), row -> row, table.columnNames()));
  }

  private void check(int[] components) {
    for (int component : components) {
      if (component < 0 || component >= rank) {
        throw new BadInputException(
            "There is no component %d: %s has rank %d, so take 0 to %d.",
            component, Modes.spell(fit.labels(), mode), rank, rank - 1);
      }
    }
    if (Arrays.stream(components).distinct().count() < components.length) {
      throw new BadInputException(
          "The components %s repeat one: name each at most once.", Arrays.toString(components));
    }
  }

  private double[] column(int component) {
    try (Tensor column = matrix.range(1, component, 1)) {
      return column.toArray();
    }
  }

  /** Names a component, in a Tucker fit with the share of the energy in its slice of the core. */
  private String name(int component) {
    String name = "component " + component;
    return shares == null ? name : name + " (" + Subject.percent(shares[component]) + ")";
  }
}
