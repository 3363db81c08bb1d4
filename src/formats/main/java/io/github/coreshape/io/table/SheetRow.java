package io.github.coreshape.io.table;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The cells of one row of a table.
 *
 * @param line where a user finds it
 * @param isComment whether its line starts as a comment does, which a label may too
 */
record SheetRow(long line, List<String> cells, boolean isComment) {
  SheetRow(long line, List<String> cells) {
    this(line, cells, false);
  }

  /** Returns a cell, which is empty past the end of the row. */
  String get(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  /** Returns the number of cells up to the last one that is not empty. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }

  /** Returns the cells up to the last one that is not empty. */
  List<String> filled() {
    return cells.subList(0, width());
  }

  /** Tells whether the row has text and no number. */
  boolean isWords() {
    return cells.stream().noneMatch(Numbers::isNumber) && cells.stream().anyMatch(Numbers::isText);
  }

  /** Tells whether the row is a comment for sure, in a table of this width. "#1,a,2.5" is data. */
  boolean isComment(int columns) {
    return isComment && (width() != columns || get(0).startsWith("# "));
  }

  SheetRow select(List<Integer> columns) {
    String[] selected = new String[columns.size()];
    Arrays.setAll(selected, n -> get(columns.get(n)));
    return new SheetRow(line, Arrays.asList(selected));
  }

  /** Returns the number of empty cells at the start. */
  int indent() {
    return (int) cells.stream().takeWhile(String::isEmpty).count();
  }

  /** Drops so many cells from the start, if they are empty. */
  SheetRow outdented(int count) {
    return count == 0 || indent() < count
        ? this
        : new SheetRow(line, cells.subList(count, cells.size()));
  }

  static List<String> column(List<SheetRow> rows, int column) {
    return rows.stream().map(row -> row.get(column)).toList();
  }

  /** Returns the number of columns that most rows have, less any that are empty throughout. */
  static int usualWidth(List<SheetRow> rows) {
    Map<Integer, List<SheetRow>> bySize =
        rows.stream().collect(Collectors.groupingBy(row -> row.cells.size()));
    List<SheetRow> usual =
        Collections.max(
            bySize.values(),
            Comparator.<List<SheetRow>>comparingInt(List::size)
                .thenComparing(alike -> alike.get(0).cells.size()));
    return usual.stream().mapToInt(SheetRow::width).max().orElse(0);
  }

  /** Fills those of the first cells that are empty. */
  SheetRow filledIn(int count, IntFunction<String> filling) {
    IntFunction<String> cell = n -> n < count && get(n).isEmpty() ? filling.apply(n) : get(n);
    return new SheetRow(line, IntStream.range(0, cells.size()).mapToObj(cell).toList());
  }
}
