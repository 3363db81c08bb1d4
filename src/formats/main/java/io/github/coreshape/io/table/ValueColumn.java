package io.github.coreshape.io.table;

import java.util.List;
import java.util.regex.Pattern;

/** Tells which column of a table in long form holds the values. */
final class ValueColumn {
  private static final Pattern VALUE = Pattern.compile("values?|val");

  private ValueColumn() {}

  /** Returns the one of these columns that is called "value", or -1. */
  static int named(SheetColumns table, List<Integer> columns) {
    List<String> names = table.names();
    return only(
        columns.stream()
            .filter(n -> VALUE.matcher(IndexColumn.fold(names.get(n))).matches())
            .toList());
  }

  /** Returns the one of these columns that holds the values, or -1 if that is open. */
  static int likely(SheetColumns table, List<Integer> columns) {
    List<Integer> numeric = numeric(table, columns);
    List<Integer> measured = numeric.stream().filter(column -> !table.isIndex(column)).toList();
    if (named(table, columns) >= 0) {
      return named(table, columns);
    } else if (numeric.size() == 1 || !measured.isEmpty()) {
      return only(numeric.size() == 1 ? numeric : measured);
    }
    // All could be indices. The values are what the others can do without, and else come last.
    List<Integer> spare =
        numeric.stream()
            .filter(
                column -> table.spanGrid(columns.stream().filter(n -> !n.equals(column)).toList()))
            .toList();
    int last = table.width() - 1;
    boolean lastIsNumeric = numeric.contains(last);
    return spare.size() == 1
        ? spare.get(0)
        : lastIsNumeric && (spare.isEmpty() || spare.contains(last)) ? last : -1;
  }

  /** Returns those of these columns that may hold the values. */
  static List<Integer> numeric(SheetColumns table, List<Integer> columns) {
    List<Integer> noText = columns.stream().filter(column -> !table.isText(column)).toList();
    List<Integer> filled =
        noText.stream()
            .filter(column -> table.column(column).stream().anyMatch(Numbers::isNumber))
            .toList();
    // The last column may be the values, and be empty in the first rows.
    return filled.isEmpty()
            || noText.stream().anyMatch(n -> n == table.width() - 1 && !filled.contains(n))
        ? noText
        : filled;
  }

  private static int only(List<Integer> columns) {
    return columns.size() == 1 ? columns.get(0) : -1;
  }
}
