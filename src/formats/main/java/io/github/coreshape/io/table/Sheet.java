package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.tensor.ModeLabels;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Rows of cells, from a text file or a Tablesaw table. They can be walked more than once.
 *
 * @param name what messages call it
 * @param separator the character between cells, which hints at the decimal mark
 * @param isFile whether it is text, whose header has yet to be found
 * @param head the first rows that are not empty: enough to tell the layout from
 * @param rows hands a visitor all rows, the header and empty ones too
 */
record Sheet(
    String name,
    ReadOptions options,
    char separator,
    boolean isFile,
    List<SheetRow> head,
    Consumer<Consumer<SheetRow>> rows) {
  /** The head has about this many cells. */
  static final int HEAD_CELLS = 100_000;

  /** It has this many rows too, if they are not far longer than that. */
  static final int HEAD_ROWS = 40;

  static Sheet of(Table table, ReadOptions given) {
    Supplier<Stream<SheetRow>> rows =
        () -> IntStream.range(-1, table.rowCount()).mapToObj(row -> row(table, row));
    ReadOptions options =
        given
            .decimal(ReadOptions.Decimal.POINT)
            .headerRows(1)
            .emptyRows(
                Objects.requireNonNullElse(given.emptyRows(), ReadOptions.EmptyRows.MISSING));
    List<SheetRow> head = rows.get().limit(HEAD_ROWS + HEAD_CELLS / table.columnCount()).toList();
    return new Sheet(
        "The table", options, ',', false, head, visitor -> rows.get().forEach(visitor));
  }

  private static SheetRow row(Table table, int row) {
    Progress.check();
    Stream<String> cells =
        table.columns().stream().map(column -> row < 0 ? column.name() : cell(column, row));
    return new SheetRow(row, cells.map(ModeLabels::normalized).toList());
  }

  private static String cell(Column<?> column, int row) {
    String text = column.isMissing(row) ? "" : String.valueOf(column.get(row)).strip();
    boolean whole =
        column instanceof NumericColumn<?> && text.contains(".") && Numbers.isWhole(text);
    return whole ? new BigDecimal(text).toBigInteger().toString() : text;
  }

  SheetRow first() {
    return head.get(0);
  }

  /** Names a row at the start of a sentence. */
  String at(SheetRow row) {
    return isFile ? "Line " + row.line() + " of " + name : "Row " + row.line() + " of the table";
  }

  /** Refuses text that could not be decoded. No code page can be told from its bytes. */
  String decoded(SheetRow row, String cell) {
    if (isFile && cell.indexOf('\ufffd') >= 0 && options.encoding() == null) {
      throw new BadInputException(
          "%s has %s, which is not UTF-8: name the file's code page, as in --encoding windows-1252, or save it as UTF-8.",
          at(row), Messages.quote(cell));
    }
    return cell;
  }

  /** Returns a cell that must be an index or a length. */
  long count(SheetRow row, int column) {
    long count = Numbers.count(row.get(column));
    if (count < 0) {
      throw new BadInputException(
          "%s has %s where a whole number of 0 or more belongs: correct it, or start a comment with #.",
          at(row), Messages.quote(row.get(column)));
    }
    return count;
  }

  /** Returns the refusal for a second pass that finds other rows than the first. */
  BadInputException changed() {
    return new BadInputException("%s changed while it was read: try again.", name);
  }

  /** Returns the sheet as it looks from some of its rows. */
  Sheet seenFrom(List<SheetRow> some) {
    return new Sheet(name, options, separator, isFile, some, rows);
  }
}
