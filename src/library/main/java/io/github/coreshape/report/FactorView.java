package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.ModeFactor;
import io.github.coreshape.report.plotly.Chart;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Ruler;
import io.github.coreshape.report.plotly.Series;
import io.github.coreshape.result.Components;
import io.github.coreshape.result.Modes;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tucker.Tucker;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
  private final Ruler ruler;
  private final String mode;
  private final Tensor matrix;
  private final int rank;

  FactorView(Fit fit, Object numberOrName) {
    this.fit = fit;
    int number = fit.mode(String.valueOf(numberOrName));
    ruler = Ruler.of(fit.labels(), fit.dims(), number);
    mode = Modes.spell(fit.labels(), number);
    Decomposition inner = fit.treated().decomposition();
    if (inner instanceof TensorTrain) {
      throw new BadInputException("A tensor train has no factors: fit as tucker, cp or ht.");
    } else if (inner instanceof Tucker tucker && tucker.isWhole(number)) {
      throw new BadInputException(
          "The fit keeps %s whole, so it has no factor: take another mode, or fit again.", mode);
    }
    matrix = new ModeFactor(inner, number).rows();
    rank = (int) matrix.dim(1);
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
    double[] distances = x.normalize().square().add(y.normalize().square()).asDoubleArray();
    for (int row : Columns.descending(distances).stream().limit(MOST_NAMES).toList()) {
      chart.name(x.getDouble(row), y.getDouble(row), brief.text(row));
    }
    return chart.axisTitles(name(first), name(second)).subtitle(Subject.treatment(fit));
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

  /** Names a component, with its share of a Tucker fit's energy or its weight in a CP fit. */
  private String name(int component) {
    Decomposition inner = fit.treated().decomposition();
    if (inner instanceof Tucker tucker) {
      double share = Components.shares(tucker, ruler.mode())[component];
      return "component " + component + " (" + Subject.percent(share) + ")";
    }
    String weight =
        inner instanceof Cp cp ? " (weight " + Text.number(cp.weights()[component]) + ")" : "";
    return "component " + component + weight;
  }

  /**
   * Puts a column of a user's table into the order of the labels, which its column with the mode's
   * name holds. A label may have several rows if they agree, as in long form, or none.
   */
  Column<?> inOrder(Table table, String name) {
    Column<?> keys = NamedColumns.named(table, ruler.name());
    Column<?> values = NamedColumns.named(table, name);
    boolean numeric = keys instanceof NumericColumn;
    Map<String, Integer> rowOfLabel = new HashMap<>();
    for (int row : keys.isNotMissing().and(values.isNotMissing())) {
      Integer earlier = rowOfLabel.put(key(keys.getUnformattedString(row), numeric), row);
      if (earlier != null && !values.get(earlier).equals(values.get(row))) {
        throw new BadInputException(
            "The label %s has both \"%s\" and \"%s\" in the column '%s': give each label one value.",
            Text.quote(keys.getString(row)), values.get(earlier), values.get(row), name);
      }
    }
    int[] rows = new int[(int) ruler.length()];
    Arrays.setAll(rows, i -> rowOfLabel.getOrDefault(key(ruler.text(i), numeric), values.size()));
    Column<?> matched = values.copy().appendMissing().subset(rows);
    if (matched.countMissing() == matched.size()) {
      throw new BadInputException(
          "No row gives a value of '%s' for any %s: spell the labels as the tensor does, such as %s.",
          name, ruler.name(), Text.quote(ruler.text(0)));
    }
    return matched;
  }

  /** A column of numbers has lost their spelling, so there "007" and "7.0" are one label. */
  private static String key(String label, boolean numeric) {
    return numeric && label.matches("[+-]?\\d+(\\.\\d*)?([eE][+-]?\\d{1,3})?")
        ? new BigDecimal(label).stripTrailingZeros().toString()
        : Text.normalized(label);
  }
}
