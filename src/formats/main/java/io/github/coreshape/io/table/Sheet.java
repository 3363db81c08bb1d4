package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/**
 * Rows of cells, from a text file or a Tablesaw table. They can be walked more than once.
 *
 * @param name what messages call it
 * @param separator the character between cells, which hints at the decimal mark
 * @param head the first rows that are not empty: enough to tell the layout from
 * @param rows hands a visitor all rows, the header and empty ones too
 */
@SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency of every user.
record Sheet(
    String name,
    ReadOptions options,
    char separator,
    List<SheetRow> head,
    Consumer<Consumer<SheetRow>> rows) {
  /** The head has about this many cells. */
  static final int HEAD_CELLS = 100_000;

  /** It has this many rows too, if they are not far longer than that. */
  static final int HEAD_ROWS = 40;

  /** The name of a sheet that is no file. */
  static final String TABLE = "The table";

  SheetRow first() {
    return head.get(0);
  }

  /** Visits the rows below a line. */
  void forEachAfter(long line, Consumer<SheetRow> visitor) {
    rows.accept(
        row -> {
          if (row.line() > line) {
            visitor.accept(row);
          }
        });
  }

  /** Returns a refusal whose subject is the sheet. */
  BadInputException refusal(String format, Object... values) {
    return new BadInputException("%s %s.", name, String.format(Locale.ROOT, format, values));
  }

  /** Returns a refusal whose subject is a row. */
  BadInputException refusal(SheetRow row, String format, Object... values) {
    String at = name.equals(TABLE) ? "Row %1$d of the table %3$s." : "Line %d of %s %s.";
    return new BadInputException(at, row.line(), name, String.format(Locale.ROOT, format, values));
  }

  /** Sends a note whose subject is the sheet. */
  void note(String format, Object... values) {
    options.note("%s %s.", name, String.format(Locale.ROOT, format, values));
  }

  /** Returns a cell, unless it could not be decoded. No code page can be told from its bytes. */
  String text(SheetRow row, int column) {
    String cell = row.get(column);
    if (cell.indexOf('\ufffd') >= 0 && options.encoding() == null) {
      throw refusal(
          row,
          "has %s, which is not UTF-8: name the file's code page, as in --encoding windows-1252, or save it as UTF-8",
          quote(cell));
    }
    return cell;
  }

  /** Returns a cell that must be an index or a length. */
  long count(SheetRow row, int column) {
    long count = Numbers.count(row.get(column));
    if (count < 0) {
      throw refusal(
          row,
          "has %s where a count belongs: write a whole number of 0 or more",
          quote(row.get(column)));
    }
    return count;
  }
}
