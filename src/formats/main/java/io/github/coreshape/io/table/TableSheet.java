package io.github.coreshape.io.table;

import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.tensor.ModeLabels;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** A Tablesaw table as a sheet, so that it is read by the same rules as a CSV file. */
record TableSheet(Table table, ReadOptions options) implements Sheet {
  private static final int HEAD_CELLS = 100_000;
  private static final int LEAST_ROWS = 40;

  @Override
  public String name() {
    return "The table";
  }

  @Override
  public char separator() {
    return ',';
  }

  @Override
  public boolean hasHeader() {
    return true;
  }

  @Override
  public List<SheetRow> head() {
    return rows().limit(LEAST_ROWS + HEAD_CELLS / table.columnCount()).toList();
  }

  @Override
  public void forEach(Consumer<SheetRow> visitor) {
    rows().forEachOrdered(visitor);
  }

  @Override
  public String at(SheetRow row) {
    return "Row " + row.line() + " of the table";
  }

  /** Text in a table has been decoded by whoever made it. */
  @Override
  public void checkEncoding(SheetRow row, String cell) {}

  private Stream<SheetRow> rows() {
    return IntStream.range(-1, table.rowCount()).mapToObj(this::row);
  }

  private SheetRow row(int row) {
    Progress.check();
    return new SheetRow(
        row,
        table.columns().stream()
            .map(column -> row < 0 ? column.name() : cell(column, row))
            .map(ModeLabels::normalized)
            .toList());
  }

  private static String cell(Column<?> column, int row) {
    if (column.isMissing(row)) {
      return "";
    }
    Object value = column.get(row);
    if (value instanceof Double || value instanceof Float) {
      double number = ((Number) value).doubleValue();
      return number == Math.rint(number) && Math.abs(number) < 1e15
          ? Long.toString((long) number)
          : value.toString();
    }
    return String.valueOf(value).strip();
  }
}
