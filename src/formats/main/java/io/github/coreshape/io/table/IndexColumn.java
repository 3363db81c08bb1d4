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
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

/**
 * A level of labels that becomes a mode, with an index for each distinct label. Numbers and dates
 * are sorted, and so are labels that differ only in a number (s1, s2, s10). Other labels stay in
 * the order in which they first appear. Two spellings of a number, 1.1 and 1.10, are two labels.
 */
final class IndexColumn {
  private static final int MOST_LABELS = 10_000_000;
  private static final int MOST_DIGITS = 60;

  final int column;
  final String name;
  private final Sheet sheet;

  /** Each spelling, in the order of the rows, with its index once that is known. */
  private final Map<String, Integer> indices = new LinkedHashMap<>();

  private List<String> sorted = List.of();
  private List<String> labels = List.of();

  IndexColumn(Sheet sheet, int column, String name) {
    this.sheet = sheet;
    this.column = column;
    this.name = name;
  }

  List<String> labels() {
    return labels;
  }

  /** Takes the labels as they come, repeated or not. */
  void keep(List<SheetRow> rows) {
    labels = rows.stream().map(row -> CsvFiles.unescaped(row.get(column))).toList();
  }

  /** Takes note of a row's label. */
  void see(SheetRow row) {
    String cell = row.get(column);
    if (indices.putIfAbsent(cell, 0) == null && sheet.decoded(row, cell).isEmpty()) {
      throw new BadInputException(
          "%s lacks a label%s: fill it in, or remove the values if they are totals.",
          sheet.at(row), name.isEmpty() ? "" : " for " + Messages.quote(name));
    } else if (indices.size() > MOST_LABELS) {
      throw new BadInputException(
          "The column %s of %s has over %s labels: leave it out of the index columns.",
          Messages.quote(name), sheet.name(), Text.count(MOST_LABELS));
    }
  }

  /** Gives each label its index, after all were seen. */
  void sort(Decimal mark) {
    List<String> all = List.copyOf(indices.keySet());
    for (Decimal tried : List.of(mark, Decimal.POINT, Decimal.COMMA)) {
      if (all.stream().allMatch(cell -> isSortable(cell, tried))) {
        Map<String, BigDecimal> values = new HashMap<>();
        all.forEach(
            cell ->
                values.put(cell, new BigDecimal(Numbers.plain(cell, tried)).stripTrailingZeros()));
        number(sortedBy(values), cell -> cell);
        noteTwins(values::get, "spell one number", "kept apart");
        return;
      }
    }
    List<Map<String, Instant>> dates = Dates.readings(all);
    List<List<String>> orders = dates.stream().map(this::sortedBy).toList();
    if (!orders.contains(all) && Set.copyOf(orders).size() > 1) {
      throw new BadInputException(
          "The dates in %s, such as %s, may put the day or the month first: write them as 2024-01-31.",
          sheet.name(), Messages.quote(all.get(0)));
    } else if (!orders.isEmpty()) {
      int reading = Math.max(0, orders.indexOf(all));
      number(orders.get(reading), dates.get(reading)::get);
    } else {
      boolean numbered =
          all.stream().map(cell -> fold(cell).replaceAll("\\d++", "0")).distinct().count() == 1;
      number(numbered ? NaturalOrder.sorted(all) : all, cell -> cell);
    }
  }

  private <K extends Comparable<K>> List<String> sortedBy(Map<String, K> keys) {
    return indices.keySet().stream()
        .sorted(Comparator.comparing(cell -> Objects.requireNonNull(keys.get(cell))))
        .toList();
  }

  /** Gives spellings with one key one index, under the first of them. */
  private void number(List<String> spellings, Function<String, ?> key) {
    Map<Object, Integer> indexOfKey = new HashMap<>();
    sorted = spellings;
    labels = new ArrayList<>();
    for (String cell : spellings) {
      if (indexOfKey.putIfAbsent(key.apply(cell), labels.size()) == null) {
        labels.add(CsvFiles.unescaped(cell));
      }
      indices.put(cell, indexOfKey.get(key.apply(cell)));
    }
  }

  long sizeIgnoringCase() {
    return labels.stream().map(IndexColumn::fold).distinct().count();
  }

  /**
   * Joins labels that differ only in letter case or spaces, or keeps them apart, and says which.
   */
  void settleCase(boolean join) {
    if (noteTwins(
            IndexColumn::fold,
            "differ only in letter case or spaces",
            join ? "joined" : "kept apart")
        && join) {
      number(sorted, IndexColumn::fold);
    }
  }

  private boolean noteTwins(Function<String, ?> key, String likeness, String outcome) {
    Map<Object, String> byKey = new HashMap<>();
    for (String label : labels) {
      String twin = byKey.put(key.apply(label), label);
      if (twin != null) {
        sheet
            .options()
            .note(
                "In %s, labels that %s, such as %s and %s, were %s.",
                sheet.name(), likeness, Messages.quote(twin), Messages.quote(label), outcome);
        return true;
      }
    }
    return false;
  }

  int index(SheetRow row) {
    Integer index = indices.get(row.get(column));
    if (index == null) {
      throw sheet.changed();
    }
    return index;
  }

  /** Leaves out what only looks like a number, such as the well 1D4 or the id 12e45678. */
  private static boolean isSortable(String cell, Decimal mark) {
    return Numbers.isCount(cell)
        || (cell.length() <= MOST_DIGITS
            && Numbers.isNumber(cell, mark)
            && cell.matches("[^a-zA-Z]*+([eE][+-]\\d{1,3})?|-?\\d[.,]\\d++[eE]\\d{1,3}"));
  }

  /** Drops letter case, and the kind and number of spaces. */
  static String fold(String text) {
    return ModeLabels.normalized(text)
        .replaceAll("[\\s\\p{Z}]++", " ")
        .strip()
        .toLowerCase(Locale.ROOT);
  }
}
