package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.Mark;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.Components;
import io.github.coreshape.result.Modes;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** The factor of one mode, or a tree's leaf. Its columns are the components. */
final class FactorView {
  /** More lines than this hide each other. */
  private static final int DEFAULT_LINES = 4;

  /** So many points, from the outermost inwards, are named if there is room. */
  private static final int MOST_NAMES = 12;

  private final Fit fit;
  private final String mode;
  private final Ruler ruler;
  private final Tensor matrix;
  private final int rank;

  /** What a legend adds to the number of each component. */
  private final IntFunction<String> weight;

  FactorView(Fit fit, int mode) {
    this.fit = fit;
    ruler = Ruler.of(fit.labels(), fit.dims(), mode);
    this.mode = Modes.spell(fit.labels(), mode);
    Decomposition inner = fit.treated().decomposition();
    matrix = inner instanceof NetworkView view ? leaf(view.network(), mode) : fit.factor(mode);
    rank = (int) matrix.dim(1);
    if (inner instanceof Tucker tucker
        && tucker.core().norm() > 0
        && CoreEntries.hasShares(tucker)) {
      double[] shares = Components.shares(tucker, mode);
      weight = component -> " (" + Subject.percent(shares[component]) + ")";
    } else if (inner instanceof Cp cp) {
      weight = component -> " (weight " + Text.number(cp.weights()[component]) + ")";
    } else {
      weight = component -> "";
    }
  }

  private Tensor leaf(Network network, int number) {
    if (network.layout.isTrain()) {
      throw new BadInputException("A tensor train has no factors: fit as tucker, cp or ht.");
    }
    OptionalInt leaf =
        network.layout.edges().filter(v -> network.layout.mode(v) == number).findAny();
    if (leaf.isEmpty()) {
      throw new BadInputException(
          "The fit keeps %s whole, so it has no factor: take another mode, or fit again.", mode);
    }
    return network.node(leaf.getAsInt());
  }

  Table table() {
    return table("Factor of ", IntStream.range(0, rank).toArray());
  }

  /** Draws these components, or the first few if there are none. */
  Chart lines(int[] asked) {
    int[] shown =
        asked.length > 0 ? asked : IntStream.range(0, Math.min(rank, DEFAULT_LINES)).toArray();
    Table table = table("Factor of ", shown);
    Chart chart = new Chart(table.name(), ruler.name(), "entry of the factor");
    double[] places = ruler.layOut(chart);
    for (int i = 0; i < shown.length; i++) {
      double[] values = table.nCol(i + 1).asDoubleArray();
      chart.add(Series.line(name(shown[i]), shown[i], places, values).hover(ruler.labels()));
    }
    String some = shown.length < rank ? shown.length + " of " + rank + " components" : "";
    return chart.legend("").subtitle(some, Subject.treatment(fit));
  }

  Table pair(int first, int second, @Nullable Column<?> colours) {
    Table table = table("Two components of ", first, second);
    if (colours == null) {
      return table;
    }
    if (colours.size() != ruler.length()) {
      throw new BadInputException(
          "The column '%s' has %d values, but %s has %d indices: give one for each, or a table.",
          colours.name(), colours.size(), mode, ruler.length());
    }
    return table.addColumns(colours.copy().setName(NamedColumns.unused(colours.name(), table)));
  }

  Chart points(int first, int second, @Nullable Column<?> colours) {
    Table table = pair(first, second, colours);
    List<String> names = table.columnNames();
    Chart chart =
        TablePlots.points(table, names.get(1), names.get(2), colours == null ? null : names.get(3));
    Ruler brief = new Ruler(ruler.mode(), "", ruler.length(), Ruler.shortened(ruler.labels()));
    NumericColumn<?> x = table.nCol(1);
    NumericColumn<?> y = table.nCol(2);
    double[] distances = squaredScores(x).add(squaredScores(y)).asDoubleArray();
    for (int row : CoreEntries.largest(distances, MOST_NAMES)) {
      chart.mark(new Mark(x.getDouble(row), y.getDouble(row), brief.text(row), true));
    }
    return chart.axisTitles(name(first), name(second)).subtitle(Subject.treatment(fit));
  }

  private static DoubleColumn squaredScores(NumericColumn<?> values) {
    return values.subtract(values.mean()).square().divide(values.variance());
  }

  private Table table(String what, int... components) {
    Table table = Table.create(Subject.title(what + ruler.name(), fit));
    for (int component : components) {
      if (component < 0 || component >= rank || table.containsColumn("component_" + component)) {
        throw new BadInputException(
            "Component %d is repeated or not there: %s has 0 to %d, so take each of those at most once.",
            component, mode, rank - 1);
      }
      try (Tensor column = matrix.range(1, component, 1)) {
        table.addColumns(DoubleColumn.create("component_" + component, column.toArray()));
      }
    }
    return ruler.insertInto(table, 0, row -> row);
  }

  private String name(int component) {
    return "component " + component + weight.apply(component);
  }
}
