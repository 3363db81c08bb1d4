package io.github.coreshape.report.plotly;

import io.github.coreshape.base.BadInputException;
import java.util.List;
import java.util.stream.IntStream;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Checked ways to read the columns of a table that a user may have changed. */
public final class NamedColumns {
  private NamedColumns() {}

  public static Column<?> named(Table table, String name) {
    if (!table.containsColumn(name)) {
      throw new BadInputException(
          "The table has no column '%s', only %s: name one of those, or add it.",
          name, table.columnNames());
    }
    return table.column(name);
  }

  public static double[] numbers(Table table, String name) {
    if (named(table, name) instanceof NumericColumn<?> numbers) {
      return numbers.asDoubleArray();
    }
    throw new BadInputException("The column '%s' holds no numbers: plot one that does.", name);
  }

  public static List<String> texts(Table table, String name) {
    return IntStream.range(0, table.rowCount()).mapToObj(named(table, name)::getString).toList();
  }

  /** Returns the rows in which a column reads as this text. */
  public static Table where(Table table, String name, String text) {
    return table.where(StringColumn.create(name, texts(table, name)).isEqualTo(text));
  }

  /** Adds underscores to a name until Tablesaw tells it from those in a table. */
  public static String unused(String name, Table table) {
    String bare = name.trim();
    return bare.isEmpty() || table.containsColumn(bare) ? unused(bare + "_", table) : bare;
  }
}
