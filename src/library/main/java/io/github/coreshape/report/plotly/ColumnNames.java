package io.github.coreshape.report.plotly;

import io.github.coreshape.base.BadInputException;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import tech.tablesaw.api.LongColumn;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** The column names that tables and plots agree on, and checked ways to read a column. */
public final class ColumnNames {
  public static final String SOLVER = "solver";
  public static final String BUDGET = "budget";
  public static final String SHAPE = "shape";
  public static final String PARAMETERS = "parameters";
  public static final String COMPRESSION = "compression";
  public static final String OBJECTIVE = "objective";
  public static final String SURROGATE = "surrogate_rre";
  public static final String RRE = "rre";
  public static final String LOWER_BOUND = "rre_lower_bound";
  public static final String SPECTRA_SECONDS = "spectra_seconds";
  public static final String SEARCH_SECONDS = "search_seconds";
  public static final String FRONTIER = "frontier";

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
  public static Table where(Table table, String name, String text) {
    return table.where(column(table, name).asStringColumn().isEqualTo(text));
  }

  /**
   * Returns a column with the label of each row's index, which stays text, or with the index where
   * the mode has no labels. It has the mode's name, as far as that is free.
   */
  public static Column<?> labels(
      Ruler mode, int rows, IntToLongFunction index, List<String> taken) {
    String name = unused(mode.name(), taken);
    LongStream indices = IntStream.range(0, rows).mapToLong(index);
    return mode.labels().isEmpty()
        ? LongColumn.create(name, indices)
        : StringColumn.create(name, indices.mapToObj(mode::text));
  }

  /** Adds underscores to a name until Tablesaw tells it from the others. */
  public static String unused(String name, List<String> taken) {
    String trimmed = name.trim();
    return trimmed.isEmpty() || taken.stream().anyMatch(trimmed::equalsIgnoreCase)
        ? unused(trimmed + "_", taken)
        : trimmed;
  }

  public static Column<?> column(Table table, String name) {
    if (!table.containsColumn(name)) {
      throw new BadInputException(
          "The table has no column '%s', only %s: name one of those, or pass the table that this plot's Javadoc names.",
          name, table.columnNames());
    }
    return table.column(name);
  }
}
