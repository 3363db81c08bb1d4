package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internal;
import java.util.List;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** The column names that tables and plots agree on, and checked ways to read a column. */
@Internal
public final class ColumnNames {
  public static final String SOLVER = "solver";
  public static final String BUDGET = "budget";
  public static final String SHAPE = "shape";
  static final String PARAMETERS = "parameters";
  static final String COMPRESSION = "compression";
  public static final String OBJECTIVE = "objective";
  static final String SURROGATE = "surrogate_rre";
  public static final String RRE = "rre";
  public static final String LOWER_BOUND = "rre_lower_bound";
  static final String SPECTRA_SECONDS = "spectra_seconds";
  static final String SEARCH_SECONDS = "search_seconds";
  static final String FRONTIER = "frontier";

  private ColumnNames() {}

  public static double[] numbers(Table table, String name) {
    if (column(table, name) instanceof NumericColumn<?> numbers) {
      return numbers.asDoubleArray();
    }
    throw new BadInputException("The column '%s' holds no numbers: plot one that does.", name);
  }

  public static List<String> texts(Table table, String name) {
    return column(table, name).asStringColumn().asList();
  }

  /** Returns the rows in which a column reads as this text. */
  static Table where(Table table, String name, String text) {
    return table.where(column(table, name).asStringColumn().isEqualTo(text));
  }

  static Column<?> column(Table table, String name) {
    if (!table.containsColumn(name)) {
      throw new BadInputException(
          "The table has no column '%s', only %s: name one of those, or pass the table that this plot's Javadoc names.",
          name, table.columnNames());
    }
    return table.column(name);
  }
}
