package io.github.coreshape.io.table;

import java.util.List;

/**
 * The cells of one row of a table.
 *
 * @param line where a user finds it
 */
record SheetRow(long line, List<String> cells) {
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

  /** Tells whether the row is a Markdown fence, or starts with # but not as #DIV/0! does. */
  boolean isComment() {
    String first = get(0);
    return first.startsWith("```")
        || (first.startsWith("#") && !first.matches("#[A-Z/0]+[!?]|#N/A"));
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
}
