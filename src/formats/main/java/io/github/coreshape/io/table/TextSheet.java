package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the table in a text file: its separator, and the titles and comments above it. */
final class TextSheet {
  /** In order of precedence: a file with semicolons may have commas in its numbers. */
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',');

  private static final int SEPARATOR_CELLS = 400;

  private final Source source;
  private final ReadOptions options;
  private char separator = TextRows.BLANKS;

  TextSheet(Source source, ReadOptions options) throws IOException {
    this.source = source;
    this.options = options;
    if (source.startOfText(options.encoding()).contains("\0")) {
      throw new BadInputException(
          "%s is neither text nor in a known format: if it is raw binary, describe it, as in --dims 100x200x30 --dtype float32, and if it is text without a byte-order mark, give --encoding UTF-16LE or --encoding UTF-16BE.",
          source);
    }
  }

  /** Returns every line, split at blanks. */
  Sheet words() {
    return sheet(head(), 0, 0);
  }

  Sheet table() {
    separator = findSeparator();
    List<SheetRow> rows = head();
    int margin = rows.stream().mapToInt(SheetRow::indent).min().orElse(0);
    if (margin > 0) {
      options.note("The empty columns at the left of %s were skipped.", source);
    }
    List<SheetRow> table = withoutTitles(rows.stream().map(row -> row.outdented(margin)).toList());
    return sheet(table, table.size() < rows.size() || margin > 0 ? table.get(0).line() : 0, margin);
  }

  private Sheet sheet(List<SheetRow> head, long firstLine, int margin) {
    Consumer<Consumer<SheetRow>> rows =
        visitor -> {
          try (Progress progress = Progress.of("Reading", 0)) {
            TextRows.forEach(
                source,
                separator,
                options,
                row -> {
                  if (row.line() >= firstLine) {
                    visitor.accept(row.outdented(margin));
                  }
                  return true;
                });
            progress.step();
          }
        };
    return new Sheet(source.toString(), options, separator, true, head, rows);
  }

  private List<SheetRow> head() {
    List<SheetRow> rows = firstRows(separator, Sheet.HEAD_CELLS);
    if (rows.isEmpty()) {
      throw new BadInputException("%s is empty but for blanks: save it again.", source);
    }
    return rows;
  }

  private List<SheetRow> firstRows(char between, int mostCells) {
    List<SheetRow> rows = new ArrayList<>();
    long[] cells = {0};
    TextRows.forEach(
        source,
        between,
        options,
        row -> {
          if (row.width() > 0) {
            rows.add(row);
            cells[0] += row.cells().size();
          }
          return cells[0] < (rows.size() < Sheet.HEAD_ROWS ? 10 * Sheet.HEAD_CELLS : mostCells);
        });
    return rows;
  }

  /**
   * Returns the first separator that splits most of the later rows: earlier ones may be titles. One
   * that leaves a number at their ends goes first, as labels may hold the others.
   */
  private char findSeparator() {
    boolean commasInNumbers =
        options.decimal() == ReadOptions.Decimal.COMMA && !source.start().contains("\"");
    char found = TextRows.BLANKS;
    for (char candidate : SEPARATORS.subList(0, commasInNumbers ? 3 : 4)) {
      List<SheetRow> rows = firstRows(candidate, SEPARATOR_CELLS);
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

  /** Returns the number of columns that most rows have, less any that are empty throughout. */
  static int width(List<SheetRow> rows) {
    return rows.stream()
        .collect(
            Collectors.groupingBy(row -> row.cells().size(), TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .reduce(List.of(), (usual, next) -> next.size() >= usual.size() ? next : usual)
        .stream()
        .mapToInt(SheetRow::width)
        .max()
        .orElse(0);
  }

  private List<SheetRow> withoutTitles(List<SheetRow> rows) {
    int width = width(rows.subList(rows.size() / 2, rows.size()));
    int first = 0;
    while (first < rows.size() - 1 && isTitle(rows.get(first), rows.get(first + 1), width)) {
      first++;
    }
    List<SheetRow> titles = new ArrayList<>(rows.subList(0, first));
    List<SheetRow> table = new ArrayList<>(rows.subList(first, rows.size()));
    SheetRow header = first == 0 ? null : asHeader(titles.get(first - 1), table, width);
    if (header != null) {
      table.add(0, header);
      titles.remove(first - 1);
    }
    titles.removeIf(row -> row.isComment() || row.get(0).matches("(?i)sep=.?"));
    if (!titles.isEmpty()) {
      options.note(
          "The table in %s starts on line %d: %s above it was skipped as a title.",
          source, table.get(0).line(), Messages.quote(String.join(" ", titles.get(0).filled())));
    }
    return table;
  }

  private boolean isTitle(SheetRow row, SheetRow next, int width) {
    if (row.isComment()) {
      return row.isComment(width) || row.isWords() || separator == TextRows.BLANKS;
    } else if (options.indexColumns().size() > 1
        && row.cells().containsAll(options.indexColumns())) {
      return false; // The header, even if its last column is empty in every row below.
    }
    String first = row.get(row.indent());
    if (row.width() != width) {
      return !endsEmpty(row, next, width)
          && Numbers.isText(first)
          && (row.width() < width || (next.isWords() || separator == TextRows.BLANKS));
    }
    return row.isWords() && next.isWords() && next.width() == width && next.line() > row.line() + 1;
  }

  /**
   * Tells whether a short row is part of the table: merged labels, or data with the last missing.
   */
  private static boolean endsEmpty(SheetRow row, SheetRow next, int width) {
    List<String> below =
        IntStream.range(0, row.width())
            .filter(n -> !row.get(n).isEmpty())
            .mapToObj(next::get)
            .filter(cell -> !cell.isEmpty())
            .toList();
    boolean merged = row.filled().lastIndexOf("") > 0 && LabelSigns.repeats(below);
    boolean data =
        2 * row.cells().stream().filter(Numbers::isNumber).count() >= width - 1
            && Numbers.isText(next.get(0))
            && !next.isWords();
    return row.cells().size() >= width && next.line() == row.line() + 1 && (merged || data);
  }

  /**
   * Returns the header in the last line above a table that has none, or null. NumPy writes it as a
   * comment, and R leaves out the cell above the row names. Under a header that is too narrow,
   * commas have split the numbers: it is kept, so that the rows are refused.
   */
  private @Nullable SheetRow asHeader(SheetRow above, List<SheetRow> table, int width) {
    if (table.get(0).isWords()) {
      return null;
    }
    List<String> cells = new ArrayList<>(above.filled());
    if (above.isComment()) {
      cells.set(0, cells.get(0).substring(1).strip());
      cells.remove("");
      return cells.size() == width && above.isWords() ? new SheetRow(above.line(), cells) : null;
    }
    if (separator == ',') {
      boolean adjacent = above.line() + 1 == table.get(0).line();
      return adjacent && above.isWords() && cells.size() > 1 && above.cells().size() < width
          ? above
          : null;
    }
    cells.add(0, "");
    boolean distinct = table.stream().map(row -> row.get(0)).distinct().count() == table.size();
    boolean named = table.get(0).get(0).equals("1") || Numbers.isText(table.get(0).get(0));
    return width > 2 && cells.size() == width && distinct && named
        ? new SheetRow(above.line(), cells)
        : null;
  }
}
