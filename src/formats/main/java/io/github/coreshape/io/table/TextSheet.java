package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.ReadOptions.EmptyRows;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the table in a text file: its separator, and the titles and comments above it. */
final class TextSheet {
  /** In order of precedence: a file with semicolons may have commas in its numbers. */
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',');

  private static final int SEPARATOR_CELLS = 400;

  private TextSheet() {}

  static Sheet of(Source source, ReadOptions options) throws IOException {
    Sheet all = new TextRows(source, separator(source, options), options).sheet();
    int margin = all.head().stream().mapToInt(SheetRow::indent).min().orElse(0);
    if (margin > 0) {
      all.note("has empty columns at the left, which were skipped");
    }
    List<SheetRow> head =
        withoutTitles(all, all.head().stream().map(row -> row.outdented(margin)).toList());
    long above = head.size() < all.head().size() || margin > 0 ? head.get(0).line() - 1 : 0;
    Consumer<Consumer<SheetRow>> rows =
        visitor -> all.forEachAfter(above, row -> visitor.accept(row.outdented(margin)));
    return new Sheet(all.name(), options, all.separator(), head, rows);
  }

  /**
   * Returns the first separator that splits most of the later rows: earlier ones may be titles. One
   * that leaves a number at their ends goes first, as labels may hold the others.
   */
  private static char separator(Source source, ReadOptions options) throws IOException {
    boolean commasInNumbers = options.has(Decimal.COMMA) && !source.start().contains("\"");
    char found = TextRows.BLANKS;
    for (char candidate : SEPARATORS.subList(0, commasInNumbers ? 3 : 4)) {
      List<SheetRow> rows = new TextRows(source, candidate, options).first(SEPARATOR_CELLS);
      List<SheetRow> later = rows.subList(rows.size() / 2, rows.size());
      if (LabelSigns.half(later, row -> row.cells().size() > 1)
          && rows.stream().filter(row -> row.width() > 1).count() >= Math.min(2, rows.size())) {
        if (LabelSigns.half(later, row -> !Numbers.isText(row.get(row.width() - 1)))) {
          return candidate;
        }
        found = found == TextRows.BLANKS ? candidate : found;
      }
    }
    return found;
  }

  private static List<SheetRow> withoutTitles(Sheet sheet, List<SheetRow> rows) {
    int width = SheetRow.usualWidth(rows.subList(rows.size() / 2, rows.size()));
    List<SheetRow> titles = new ArrayList<>();
    List<SheetRow> table = new ArrayList<>(rows);
    while (table.size() > 1 && isTitle(sheet, table.get(0), table.get(1), width)) {
      titles.add(table.remove(0));
    }
    SheetRow header =
        titles.isEmpty() ? null : asHeader(sheet, titles.get(titles.size() - 1), table, width);
    if (header != null) {
      table.add(0, header);
      titles.remove(titles.size() - 1);
    }
    titles.removeIf(row -> row.isComment() || row.get(0).matches("(?i)sep=.?"));
    for (SheetRow title : titles) {
      // Between blanks, the later words of a sentence are no cells of their own.
      long cells = sheet.separator() == TextRows.BLANKS ? 2 : title.width();
      if (title.cells().stream().limit(cells).anyMatch(Numbers::isNumber)
          && !sheet.options().has(EmptyRows.SKIP)) {
        throw sheet.refusal(
            title,
            "may be a title or a short row: fill it up with NA, remove it, or give --empty-rows skip");
      }
    }
    if (!titles.isEmpty()) {
      String title = String.join(" ", titles.get(0).filled());
      sheet.note(
          "was read from line %d on: %s is taken for a title", table.get(0).line(), quote(title));
    }
    return table;
  }

  private static boolean isTitle(Sheet sheet, SheetRow row, SheetRow next, int width) {
    List<String> asked = sheet.options().indexColumns();
    boolean blanks = sheet.separator() == TextRows.BLANKS;
    boolean adjacent = next.line() == row.line() + 1;
    if (row.isComment()) {
      return row.isComment(width) || row.isWords() || blanks;
    } else if (asked.size() > 1 && row.cells().containsAll(asked)) {
      return false; // The header, even if its last column is empty in every row below.
    } else if (row.width() == width) {
      return row.isWords() && next.isWords() && next.width() == width && !adjacent;
    }
    // A row of the table may end in empty cells: merged labels, or missing values.
    boolean merged = row.filled().lastIndexOf("") > 0 && LabelSigns.repeats(next.cells());
    long numbers = row.cells().stream().filter(Numbers::isNumber).count();
    boolean data = 2 * numbers >= width - 1 && Numbers.isText(next.get(0)) && !next.isWords();
    return !(row.cells().size() >= width && adjacent && (merged || data))
        && Numbers.isText(row.get(row.indent()))
        && (row.width() < width || next.isWords() || blanks);
  }

  /**
   * Returns the header in the last line above a table that has none, or null. NumPy writes it as a
   * comment, and R leaves out the cell above the row names. Under a header that is too narrow,
   * commas have split the numbers: it is kept, so that the rows are refused.
   */
  private static @Nullable SheetRow asHeader(
      Sheet sheet, SheetRow above, List<SheetRow> table, int width) {
    SheetRow top = table.get(0);
    List<String> cells = new ArrayList<>(above.filled());
    boolean isHeader;
    if (above.isComment()) {
      cells.set(0, cells.get(0).substring(1).strip());
      cells.remove("");
      isHeader = cells.size() == width && above.isWords();
    } else if (sheet.separator() == ',') {
      boolean adjacent = above.line() + 1 == top.line();
      isHeader = adjacent && above.isWords() && cells.size() > 1 && above.cells().size() < width;
    } else {
      cells.add(0, "");
      boolean named = top.get(0).equals("1") || Numbers.isText(top.get(0));
      isHeader =
          width > 2
              && cells.size() == width
              && named
              && !LabelSigns.repeats(SheetRow.column(table, 0));
    }
    return isHeader && !top.isWords() ? new SheetRow(above.line(), cells) : null;
  }
}
