package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;
import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.array.Axis;
import io.github.coreshape.io.file.NaturalOrder;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A level of labels that becomes a mode, with an index for each distinct label. Numbers and dates
 * are sorted, and so are labels that differ only in a number (s1, s2, s10). Other labels stay in
 * the order in which they first appear. Two spellings of a number, 1.1 and 1.10, are two labels.
 */
final class IndexColumn implements AutoCloseable {
  /** Leaves out what only looks like a number, such as the well 1D4 or the id 12e45678. */
  private static final Pattern SORTABLE =
      Pattern.compile("[^a-zA-Z]{1,60}+([eE][+-]\\d{1,3})?|-?\\d[.,]\\d{1,50}+[eE]\\d{1,3}");

  final String name;

  /** The spellings as they first appear. The place of each is its code. */
  final List<String> spellings = new ArrayList<>();

  private final Sheet sheet;
  private final boolean apart;
  private final Map<String, Integer> codes = new HashMap<>();
  private final NumberList codeOfMember = new NumberList();
  private @Nullable SheetRow unlabelled;
  private int[] indexOfCode = {};
  private List<String> sorted = List.of();
  private List<String> labels = List.of();

  /** With {@code apart}, each member gets a code of its own, even if its label came before. */
  IndexColumn(Sheet sheet, String name, boolean apart) {
    this.sheet = sheet;
    this.name = name;
    this.apart = apart;
  }

  /** Takes a cell as the label of the next member. */
  void add(SheetRow row, int column) {
    Integer code = apart ? null : codes.get(row.get(column));
    if (code == null) {
      code = spellings.size();
      codes.put(row.get(column), code);
      spellings.add(sheet.text(row, column));
      unlabelled = row.get(column).isEmpty() ? row : unlabelled;
    }
    codeOfMember.add(code);
  }

  int code(int member) {
    return (int) codeOfMember.get(member);
  }

  int index(int member) {
    return indexOfCode[code(member)];
  }

  /** Returns the label of each of these members. */
  List<String> labels(BitSet members) {
    return members.stream().mapToObj(member -> spellings.get(code(member))).toList();
  }

  /** Returns the codes that these members have, in rising order. */
  int[] codes(BitSet members) {
    return members.cardinality() == codeOfMember.size()
        ? IntStream.range(0, spellings.size()).toArray()
        : members.stream().map(this::code).distinct().sorted().toArray();
  }

  Axis axis() {
    boolean none = labels.stream().allMatch(String::isEmpty);
    return new Axis(
        name, labels.size(), none ? List.of() : labels.stream().map(CsvFiles::unescaped).toList());
  }

  /** Gives each of these members an index, in their order. No two may have one code. */
  void keep(BitSet members) {
    labels = labels(members);
    int[] kept = codes(members);
    indexOfCode = new int[spellings.size()];
    IntStream.range(0, kept.length).forEach(index -> indexOfCode[kept[index]] = index);
  }

  /** Gives each label of these members its index. */
  void sort(BitSet members, Decimal mark) {
    if (unlabelled != null) {
      throw sheet.refusal(
          unlabelled, "lacks a label: fill it in, or remove the values if they are totals");
    }
    List<String> all = Arrays.stream(codes(members)).mapToObj(spellings::get).toList();
    indexOfCode = new int[spellings.size()];
    for (Decimal tried : List.of(mark, Decimal.POINT, Decimal.COMMA)) {
      if (all.stream()
          .allMatch(cell -> Numbers.isNumber(cell, tried) && SORTABLE.matcher(cell).matches())) {
        Map<String, BigDecimal> values = new HashMap<>();
        all.forEach(
            cell ->
                values.put(cell, new BigDecimal(Numbers.plain(cell, tried)).stripTrailingZeros()));
        number(sortedBy(all, values), cell -> cell);
        noteTwins(values::get, "spell one number, and were kept apart");
        return;
      }
    }
    List<Map<String, Instant>> dates = Dates.readings(all);
    List<List<String>> orders = dates.stream().map(moments -> sortedBy(all, moments)).toList();
    if (!orders.contains(all) && Set.copyOf(orders).size() > 1) {
      throw sheet.refusal(
          "has dates such as %s, with the day or the month first: write them as 2024-01-31",
          quote(all.get(0)));
    } else if (!orders.isEmpty()) {
      int reading = Math.max(0, orders.indexOf(all));
      number(orders.get(reading), dates.get(reading)::get);
    } else {
      Stream<String> stems = all.stream().map(cell -> fold(cell).replaceAll("\\d++", "0"));
      number(stems.distinct().limit(2).count() == 1 ? NaturalOrder.sorted(all) : all, cell -> cell);
    }
  }

  private static <K extends Comparable<K>> List<String> sortedBy(
      List<String> all, Map<String, K> keys) {
    return all.stream()
        .sorted(Comparator.comparing(cell -> requireNonNull(keys.get(cell))))
        .toList();
  }

  /** Gives spellings with one key one index, under the first of them. */
  private void number(List<String> inOrder, Function<String, ?> key) {
    Map<Object, Integer> indexOfKey = new HashMap<>();
    sorted = inOrder;
    labels = new ArrayList<>();
    for (String cell : sorted) {
      Integer earlier = indexOfKey.putIfAbsent(key.apply(cell), labels.size());
      indexOfCode[requireNonNull(codes.get(cell))] = earlier == null ? labels.size() : earlier;
      if (earlier == null) {
        labels.add(cell);
      }
    }
  }

  /** Returns the length of the mode if labels with one key were one. */
  long size(Function<String, ?> key) {
    return labels.stream().map(key).distinct().count();
  }

  /** Joins labels that differ only in letter case or spaces, or keeps them apart. Says which. */
  void settleCase(boolean join) {
    String likeness = "differ only in letter case or spaces, and were ";
    if (noteTwins(IndexColumn::fold, likeness + (join ? "joined" : "kept apart")) && join) {
      number(sorted, IndexColumn::fold);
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

  /** Drops letter case, and the kind and number of spaces. */
  static String fold(String text) {
    return Text.normalized(text).replaceAll("[\\s\\p{Z}]++", " ").strip().toLowerCase(Locale.ROOT);
  }

  @Override
  public void close() {
    codeOfMember.close();
  }
}
