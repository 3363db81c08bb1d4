package io.github.coreshape.io.table;

import static io.github.coreshape.io.file.Messages.quote;

import io.github.coreshape.io.ReadOptions.Decimal;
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
import java.util.regex.Pattern;

/**
 * A level of labels that becomes a mode, with an index for each distinct label. Numbers and dates
 * are sorted, and so are labels that differ only in a number (s1, s2, s10). Other labels stay in
 * the order in which they first appear. Two spellings of a number, 1.1 and 1.10, are two labels.
 */
final class IndexColumn {
  private static final int MOST_LABELS = 10_000_000;

  /** Leaves out what only looks like a number, such as the well 1D4 or the id 12e45678. */
  private static final Pattern SORTABLE =
      Pattern.compile("[^a-zA-Z]{1,60}+([eE][+-]\\d{1,3})?|-?\\d[.,]\\d{1,50}+[eE]\\d{1,3}");

  final int level;
  final String name;
  private final Sheet sheet;

  /** Each spelling: first in the order of the rows, and then sorted and with its index. */
  private Map<String, Integer> indices = new LinkedHashMap<>();

  private final List<String> labels = new ArrayList<>();
  private long size;

  IndexColumn(Sheet sheet, int level, String name) {
    this.sheet = sheet;
    this.level = level;
    this.name = name;
  }

  List<String> labels() {
    return labels.stream().map(CsvFiles::unescaped).toList();
  }

  long size() {
    return size;
  }

  /** Takes the labels, if there are any, as they come, repeated or not. */
  void keep(List<SheetRow> rows, long count) {
    labels.addAll(SheetRow.column(rows, level));
    size = count;
  }

  /** Takes note of a row's label. */
  void see(SheetRow row) {
    if (indices.putIfAbsent(row.get(level), 0) == null && sheet.text(row, level).isEmpty()) {
      throw sheet.refusal(
          row, "lacks a label: fill it in, or remove the values if they are totals");
    } else if (indices.size() > MOST_LABELS) {
      throw sheet.refusal(
          "has over 10 million labels for %s: make that no index column", quote(name));
    }
  }

  /** Gives each label its index, after all were seen. */
  void sort(Decimal mark) {
    List<String> all = List.copyOf(indices.keySet());
    for (Decimal tried : List.of(mark, Decimal.POINT, Decimal.COMMA)) {
      if (all.stream()
          .allMatch(cell -> Numbers.isNumber(cell, tried) && SORTABLE.matcher(cell).matches())) {
        Map<String, BigDecimal> values = new HashMap<>();
        all.forEach(
            cell ->
                values.put(cell, new BigDecimal(Numbers.plain(cell, tried)).stripTrailingZeros()));
        number(sortedBy(values), cell -> cell);
        noteTwins(values::get, "spell one number, and were kept apart");
        return;
      }
    }
    List<Map<String, Instant>> dates = Dates.readings(all);
    List<List<String>> orders = dates.stream().map(this::sortedBy).toList();
    if (!orders.contains(all) && Set.copyOf(orders).size() > 1) {
      throw sheet.refusal(
          "has dates such as %s, with the day or the month first: write them as 2024-01-31",
          quote(all.get(0)));
    } else if (!orders.isEmpty()) {
      int reading = Math.max(0, orders.indexOf(all));
      number(orders.get(reading), dates.get(reading)::get);
    } else {
      boolean numbered =
          all.stream().map(cell -> fold(cell).replaceAll("\\d++", "0")).distinct().limit(2).count()
              == 1;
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
    indices = new LinkedHashMap<>();
    labels.clear();
    for (String cell : spellings) {
      if (indexOfKey.putIfAbsent(key.apply(cell), labels.size()) == null) {
        labels.add(cell);
      }
      indices.put(cell, indexOfKey.get(key.apply(cell)));
    }
    size = labels.size();
  }

  long sizeIgnoringCase() {
    return labels.stream().map(IndexColumn::fold).distinct().count();
  }

  /** Joins labels that differ only in letter case or spaces, or keeps them apart. Says which. */
  void settleCase(boolean join) {
    String likeness = "differ only in letter case or spaces, and were ";
    if (noteTwins(IndexColumn::fold, likeness + (join ? "joined" : "kept apart")) && join) {
      number(List.copyOf(indices.keySet()), IndexColumn::fold);
    }
  }

  private boolean noteTwins(Function<String, ?> key, String likeness) {
    Map<Object, String> byKey = new HashMap<>();
    for (String label : labels) {
      String twin = byKey.put(key.apply(label), label);
      if (twin != null) {
        sheet.note("has labels such as %s and %s that %s", quote(twin), quote(label), likeness);
        return true;
      }
    }
    return false;
  }

  int index(SheetRow row) {
    Integer index = indices.get(row.get(level));
    if (index == null) {
      throw sheet.changed();
    }
    return index;
  }

  /** Drops letter case, and the kind and number of spaces. */
  static String fold(String text) {
    return ModeLabels.normalized(text)
        .replaceAll("[\\s\\p{Z}]++", " ")
        .strip()
        .toLowerCase(Locale.ROOT);
  }
}
