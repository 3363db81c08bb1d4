package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.io.file.NaturalOrder;
import io.github.coreshape.tensor.ModeLabels;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A column of a long-form table that becomes a mode, with an index for each distinct label. Numbers
 * and dates are sorted, and so are labels that differ only in a number (s1, s2, s10). Other labels
 * stay in the order in which they first appear.
 */
final class IndexColumn {
  private static final int MOST_LABELS = 10_000_000;
  private static final int MOST_DIGITS = 60;

  private final Sheet sheet;
  private final int column;
  private final String name;

  /** Each spelling, in the order of the rows, with its index once that is known. */
  private final Map<String, Integer> indices = new LinkedHashMap<>();

  private List<String> labels = List.of();

  IndexColumn(Sheet sheet, int column, String name) {
    this.sheet = sheet;
    this.column = column;
    this.name = name;
  }

  String name() {
    return name;
  }

  List<String> labels() {
    return labels;
  }

  /** Takes note of a row's label. */
  void see(SheetRow row) {
    String cell = row.get(column);
    if (indices.putIfAbsent(cell, 0) != null) {
      return;
    }
    sheet.checkEncoding(row, cell);
    if (cell.isEmpty()) {
      throw new BadInputException(
          "%s has nothing in the index column %s: fill it in, or remove the row if it is a total.",
          sheet.at(row), Messages.quote(name));
    }
    if (indices.size() > MOST_LABELS) {
      throw new BadInputException(
          "The column %s of %s has over %s labels: leave it out with --index-columns.",
          Messages.quote(name), sheet.name(), Text.count(MOST_LABELS));
    }
  }

  /** Gives each label its index, after all rows were seen. */
  void number(Decimal mark, boolean ignoreCase) {
    Map<String, ?> keys = null;
    for (Decimal tried : List.of(mark, Decimal.POINT, Decimal.COMMA)) {
      if (keys == null && indices.keySet().stream().allMatch(cell -> isSortable(cell, tried))) {
        keys = sortedBy(cell -> new BigDecimal(Numbers.plain(cell, tried)).stripTrailingZeros());
      }
    }
    if (keys == null) {
      keys = asDates();
    }
    if (keys == null) {
      keys = asText(ignoreCase);
    }
    Map<Object, Integer> indexOfKey = new HashMap<>();
    List<String> distinct = new ArrayList<>();
    keys.forEach(
        (cell, key) -> {
          if (indexOfKey.putIfAbsent(key, distinct.size()) == null) {
            distinct.add(cell);
          }
          indices.put(cell, indexOfKey.get(key));
        });
    labels = distinct;
  }

  /** Leaves out what only looks like a number, such as the well 1D4 or the id 12e45678. */
  private static boolean isSortable(String cell, Decimal mark) {
    return Numbers.isCount(cell)
        || (cell.length() <= MOST_DIGITS
            && Numbers.isNumber(cell, mark)
            && cell.matches("[^a-zA-Z]*+([eE][+-]\\d{1,3})?|-?\\d[.,]\\d++[eE]\\d{1,3}"));
  }

  /** Returns each spelling with its key, in the order of the keys. */
  private <K extends Comparable<K>> Map<String, K> sortedBy(Function<String, K> key) {
    Map<String, K> sorted = new LinkedHashMap<>();
    indices.keySet().stream()
        .map(cell -> Map.entry(cell, key.apply(cell)))
        .sorted(Map.Entry.comparingByValue())
        .forEachOrdered(entry -> sorted.put(entry.getKey(), entry.getValue()));
    return sorted;
  }

  private @Nullable Map<String, Instant> asDates() {
    List<Map<String, Instant>> orders =
        Dates.readings(indices.keySet()).stream().map(moments -> sortedBy(moments::get)).toList();
    for (Map<String, Instant> order : orders) {
      if (List.copyOf(order.keySet()).equals(List.copyOf(indices.keySet()))) {
        return order;
      }
    }
    if (orders.stream().map(order -> List.copyOf(order.keySet())).distinct().count() > 1) {
      throw new BadInputException(
          "The dates in the column %s of %s, such as %s, may put the day or the month first: write"
              + " them as 2024-01-31.",
          Messages.quote(name), sheet.name(), Messages.quote(indices.keySet().iterator().next()));
    }
    return orders.isEmpty() ? null : orders.get(0);
  }

  private Map<String, String> asText(boolean ignoreCase) {
    boolean numbered =
        indices.keySet().stream()
                .map(cell -> fold(cell).replaceAll("\\d++", "0"))
                .distinct()
                .count()
            == 1;
    Map<String, String> keys = new LinkedHashMap<>();
    for (String cell : numbered ? NaturalOrder.sorted(indices.keySet()) : indices.keySet()) {
      keys.put(cell, ignoreCase ? fold(cell) : cell);
    }
    return keys;
  }

  /** Drops letter case, and the kind and number of spaces. */
  static String fold(String text) {
    return ModeLabels.normalized(text)
        .replaceAll("[\\s\\p{Z}]++", " ")
        .strip()
        .toLowerCase(Locale.ROOT);
  }

  /** Returns two labels that differ only in letter case or spaces, or none. */
  List<String> twins() {
    Map<String, String> byFolded = new HashMap<>();
    for (String label : labels) {
      String twin = byFolded.put(fold(label), label);
      if (twin != null) {
        return List.of(twin, label);
      }
    }
    return List.of();
  }

  int index(SheetRow row) {
    Integer index = indices.get(row.get(column));
    if (index == null) {
      throw sheet.changed();
    }
    return index;
  }

  String describe(SheetRow row) {
    return Messages.quote(name) + " = " + Messages.quote(row.get(column));
  }
}
