package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The table in a text file. It finds the separator, and the titles and comments above the table.
 */
final class TextSheet implements Sheet {
  /** In order of precedence: a file with semicolons may have commas in its numbers. */
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',');

  private static final int SEPARATOR_CELLS = 400;
  private static final int HEAD_CELLS = 100_000;
  private static final int LEAST_ROWS = 40;

  private final Source source;
  private final ReadOptions options;
  private final char separator;
  private final int margin;
  private final List<SheetRow> head;
  private long emptyRow;

  private TextSheet(Source source, ReadOptions options, boolean table) throws IOException {
    this.source = source;
    this.options = options;
    separator = table ? findSeparator() : TextRows.BLANKS;
    List<SheetRow> rows = firstRows(separator, HEAD_CELLS);
    if (rows.isEmpty()) {
      throw new BadInputException("%s is empty but for blanks: save it again.", source);
    }
    margin = rows.stream().mapToInt(TextSheet::emptyCellsBefore).min().orElse(0);
    rows.replaceAll(this::withoutMargin);
    head = table ? withoutTitles(rows) : rows;
    if (table && margin > 0) {
      options.note("The empty columns at the left of %s were skipped.", source);
    }
  }

  static TextSheet ofTable(Source source, ReadOptions options) throws IOException {
    return new TextSheet(source, options, true);
  }

  /** Returns every line, split at blanks. */
  static TextSheet ofWords(Source source, ReadOptions options) throws IOException {
    return new TextSheet(source, options, false);
  }

  /** Returns the number of columns that most rows have, less any that are empty throughout. */
  static int width(List<SheetRow> rows) {
    Map<Integer, Integer> counts = new HashMap<>();
    int usual = 0;
    for (SheetRow row : rows) {
      int size = row.cells().size();
      if (counts.merge(size, 1, Integer::sum) >= counts.getOrDefault(usual, 0)) {
        usual = size;
      }
    }
    int size = usual;
    return rows.stream()
        .filter(row -> row.cells().size() == size)
        .mapToInt(SheetRow::width)
        .max()
        .orElse(0);
  }

  private static int emptyCellsBefore(SheetRow row) {
    return (int) row.cells().stream().takeWhile(String::isEmpty).count();
  }

  /** Drops the empty columns to the left of the table. */
  private SheetRow withoutMargin(SheetRow row) {
    return margin == 0 || emptyCellsBefore(row) < margin
        ? row
        : new SheetRow(row.line(), row.cells().subList(margin, row.cells().size()));
  }

  /**
   * Returns the first separator that splits most of the later rows: earlier ones may be titles. One
   * that leaves a number at their ends goes first, as labels may hold the others.
   */
  private char findSeparator() throws IOException {
    char found = TextRows.BLANKS;
    for (char candidate : SEPARATORS) {
      List<SheetRow> rows = rowsBetween(candidate);
      List<SheetRow> later = rows.subList(rows.size() / 2, rows.size());
      if (mostly(later, row -> row.cells().size() > 1)
          && rows.stream().filter(row -> row.width() > 1).count() >= Math.min(2, rows.size())) {
        if (mostly(later, row -> !Numbers.isText(row.get(row.width() - 1)))) {
          return candidate;
        }
        found = found == TextRows.BLANKS ? candidate : found;
      }
    }
    return found;
  }

  /** Returns the first rows as a separator splits them, or none if it cannot be the one. */
  private List<SheetRow> rowsBetween(char candidate) throws IOException {
    boolean comma = candidate == ',';
    if (comma && options.decimal() == ReadOptions.Decimal.COMMA && !source.start().contains("\"")) {
      return List.of();
    }
    try {
      return firstRows(candidate, SEPARATOR_CELLS);
    } catch (BadInputException e) {
      if (comma && source.start().contains(",") && !source.start().matches("(?s).*[;\t].*")) {
        throw e;
      }
      return List.of(); // Under a wrong separator, a whole line is one overlong cell.
    }
  }

  private static boolean mostly(List<SheetRow> rows, Predicate<SheetRow> test) {
    return !rows.isEmpty() && 2 * rows.stream().filter(test).count() >= rows.size();
  }

  private List<SheetRow> firstRows(char between, int mostCells) throws IOException {
    List<SheetRow> rows = new ArrayList<>();
    try (TextRows text = new TextRows(source, between, options)) {
      long cells = 0;
      while (cells < mostCells || (rows.size() < LEAST_ROWS && cells < 10L * HEAD_CELLS)) {
        SheetRow row = text.next();
        if (row == null) {
          break;
        }
        if (row.width() > 0) {
          rows.add(row);
          cells += row.cells().size();
        }
      }
    }
    return rows;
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
      // A row such as "#1,a,2.5" is data under a label.
      return row.width() != width
          || row.get(0).startsWith("# ")
          || row.isWords()
          || separator == TextRows.BLANKS;
    } else if (options.indexColumns().size() > 1
        && row.cells().containsAll(options.indexColumns())) {
      return false; // The header, even if its last column is empty in every row below.
    }
    String first = row.filled().stream().filter(cell -> !cell.isEmpty()).findFirst().orElse("");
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
    boolean merged = row.filled().lastIndexOf("") > 0 && LabelHints.repeats(below);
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

  @Override
  public void forEach(Consumer<SheetRow> visitor) {
    head.forEach(visitor);
    long last = head.get(head.size() - 1).line();
    Messages.reading(
        source.path(),
        () -> {
          try (TextRows text = new TextRows(source, separator, options);
              Progress progress = Progress.of("Reading", 0)) {
            for (SheetRow row = text.next(); row != null; row = text.next()) {
              if (row.width() > 0 && row.line() > last) {
                visitor.accept(withoutMargin(row));
              } else if (row.width() == 0
                  && row.cells().size() > 1
                  && row.line() > head.get(0).line()
                  && emptyRow == 0) {
                emptyRow = row.line();
              }
            }
            return progress;
          }
        });
  }

  @Override
  public long emptyRow() {
    return emptyRow;
  }

  @Override
  public String name() {
    return source.toString();
  }

  @Override
  public ReadOptions options() {
    return options;
  }

  @Override
  public char separator() {
    return separator;
  }

  @Override
  public List<SheetRow> head() {
    return head;
  }

  @Override
  public String at(SheetRow row) {
    return "Line " + row.line() + " of " + source;
  }
}
