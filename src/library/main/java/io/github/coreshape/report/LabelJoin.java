package io.github.coreshape.report;

import io.github.coreshape.Fit;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.NamedColumns;
import io.github.coreshape.report.plotly.Ruler;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Puts a column of a user's table into the order of a mode's labels. */
final class LabelJoin {
  private LabelJoin() {}

  /**
   * Matches rows by the column that has the mode's name. A label may have several rows if they
   * agree, as in long form, and one with none gets a missing value.
   */
  static Column<?> column(Table table, String name, Fit fit, Object numberOrName) {
    Ruler mode = Ruler.of(fit.labels(), fit.dims(), fit.mode(String.valueOf(numberOrName)));
    Column<?> keys = NamedColumns.named(table, mode.name());
    Column<?> values = NamedColumns.named(table, name);
    boolean numeric = keys instanceof NumericColumn;
    Map<String, Integer> rowOfLabel = new HashMap<>();
    for (int row : keys.isNotMissing().and(values.isNotMissing())) {
      Integer earlier = rowOfLabel.put(key(keys.getUnformattedString(row), numeric), row);
      if (earlier != null && !values.get(earlier).equals(values.get(row))) {
        throw new BadInputException(
            "The %s %s has both \"%s\" and \"%s\" in the column '%s': give each label one value.",
            mode.name(),
            Text.quote(keys.getString(row)),
            values.get(earlier),
            values.get(row),
            name);
      }
    }
    int[] rows = new int[(int) mode.length()];
    Arrays.setAll(rows, i -> rowOfLabel.getOrDefault(key(mode.text(i), numeric), values.size()));
    Column<?> matched = values.copy().appendMissing().subset(rows);
    if (matched.countMissing() == matched.size()) {
      throw new BadInputException(
          "No row gives a value of '%s' for any %s: spell the labels as the tensor does, such as %s.",
          name, mode.name(), Text.quote(mode.text(0)));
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
