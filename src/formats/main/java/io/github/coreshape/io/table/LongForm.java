package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;
import static io.github.coreshape.io.file.Messages.quoteAll;

import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Aggregate;
import io.github.coreshape.io.ReadOptions.Layout;
import io.github.coreshape.io.array.Axis;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Chooses the index columns and the value column of a table that has a row for each entry. */
record LongForm(SheetColumns table, Sheet sheet, ReadOptions options) {
  /** In fewer rows, a true mode may well be spare by chance. */
  private static final int LEAST_ROWS = 6;

  static boolean isAsked(ReadOptions options) {
    return options.has(Layout.LONG)
        || options.valueColumn() != null
        || !options.indexColumns().isEmpty()
        || options.choice(Aggregate.class) != null;
  }

  Tensor read() {
    List<Integer> given = options.indexColumns().stream().map(this::find).toList();
    boolean counted = options.has(Aggregate.COUNT);
    if (counted && given.isEmpty()) {
      throw sheet.refusal(
          "has no modes to count by: name them, as in %s", flags(others(given), -1));
    }
    List<Integer> value = counted ? List.of() : List.of(valueColumn(given));
    List<Integer> indices = given.isEmpty() ? withoutMeasurements(others(value)) : given;
    if (indices.isEmpty()
        || !Collections.disjoint(indices, value)
        || Set.copyOf(indices).size() < indices.size()) {
      throw sheet.refusal(
          "needs index columns and a value column: name each once, from %s", quoteAll(table.names));
    }
    TableReader reader = new TableReader(table, indices, value, false);
    if (given.isEmpty()) {
      checkNoneIsSpare(
          indices, value.get(0), Axis.lengths(reader.modes), reader.rows.kept.cardinality());
    }
    // In a table of events, the last index may have been taken for the values.
    boolean guessed = given.isEmpty() && options.valueColumn() == null && named(table, value) < 0;
    String count = counting(guessed && table.isIndex(value.get(0)) ? others(given) : indices);
    return reader.tensor(
        "join such rows with --aggregate sum or --aggregate mean, count them with " + count);
  }

  /** Returns the columns that are left, but for row numbers. */
  private List<Integer> others(List<Integer> taken) {
    return without(SheetForms.range(table.rowNumbers(), table.width), taken);
  }

  private static List<Integer> without(List<Integer> columns, List<Integer> taken) {
    return columns.stream().filter(n -> !taken.contains(n)).toList();
  }

  /** Leaves out further measurements, once the one that is wanted has been named. */
  private List<Integer> withoutMeasurements(List<Integer> others) {
    List<Integer> indices = others.stream().filter(table::isIndex).toList();
    if (options.valueColumn() == null || indices.equals(others) || !table.spanGrid(indices)) {
      return others;
    }
    sheet.note("has other measurements, which were skipped: %s", handles(without(others, indices)));
    return indices;
  }

  private int valueColumn(List<Integer> given) {
    List<Integer> left = others(given);
    int found = options.valueColumn() == null ? likely(table, left) : find(options.valueColumn());
    int last = left.stream().filter(n -> !table.isText(n)).reduce(-1, Math::max);
    if (found >= 0) {
      return found;
    } else if (last < 0) {
      throw sheet.refusal(
          "has no column of numbers among %s: write plain numbers or, if its rows are events, count them with %s",
          quoteAll(table.names), counting(left));
    }
    List<Integer> indices = left.stream().filter(n -> n != last && table.isIndex(n)).toList();
    throw sheet.refusal(
        "has the columns %s, of which several may be the values: choose one, as in %s%s",
        quoteAll(table.names), flags(indices, last), orWide());
  }

  /** Returns the one of these columns that is called "value", or -1. */
  static int named(SheetColumns table, List<Integer> columns) {
    return only(
        columns.stream().filter(n -> table.names.get(n).matches("(?i)values?|val")).toList());
  }

  /** Returns the one of these columns that holds the values, or -1 if that is open. */
  static int likely(SheetColumns table, List<Integer> columns) {
    if (named(table, columns) >= 0) {
      return named(table, columns);
    }
    int last = table.width - 1; // It may be the values, and be empty in the first rows.
    List<Integer> numeric =
        columns.stream()
            .filter(n -> !table.isText(n) && (n == last || table.count(n, Numbers::isNumber) > 0))
            .toList();
    List<Integer> measured = numeric.stream().filter(n -> !table.isIndex(n)).toList();
    if (numeric.size() == 1 || !measured.isEmpty()) {
      return only(measured.isEmpty() ? numeric : measured);
    }
    // All could be indices. The values are what the others can do without, and else come last.
    List<Integer> spare =
        numeric.stream().filter(n -> table.spanGrid(without(columns, List.of(n)))).toList();
    return (spare.isEmpty() ? numeric : spare).contains(last) ? last : only(spare);
  }

  private static int only(List<Integer> columns) {
    return columns.size() == 1 ? columns.get(0) : -1;
  }

  /** Refuses to make a mode, unasked, of an id, a description or a second measurement. */
  private void checkNoneIsSpare(List<Integer> indices, int value, long[] dims, long rows) {
    boolean measured = options.valueColumn() != null && !indices.stream().allMatch(table::isIndex);
    if ((rows < LEAST_ROWS && !measured) || Dims.cells(dims) < 2.0 * rows) {
      return;
    }
    List<List<String>> lines = indices.stream().map(table::column).toList();
    List<Integer> needed = LabelSigns.needed(lines);
    // What is constant in the first rows may be the slowest index.
    int[] modes =
        IntStream.range(0, dims.length)
            .filter(n -> needed.contains(n) || LabelSigns.distinct(lines.get(n)) == 1)
            .toArray();
    List<Integer> kept = Arrays.stream(modes).mapToObj(indices::get).toList();
    if (modes.length < dims.length && Dims.cells(Dims.select(dims, modes)) >= (double) rows) {
      throw sheet.refusal(
          "has rows that differ without %s, which as a mode would leave most cells empty: give %s to leave it out, or %s to keep it%s",
          handles(without(indices, kept)), flags(kept, value), flags(indices, value), orWide());
    }
  }

  /** Returns the advice to read all trailing columns of numbers, where that is possible. */
  private String orWide() {
    int labels = Math.max(table.textColumns(), table.rowNumbers());
    boolean possible =
        labels < table.width - 1 && (labels < 2 || LabelSigns.areKey(table.columns(0, labels)));
    return possible && !isAsked(options)
        ? ", or give --label-columns " + labels + " for all columns of numbers"
        : "";
  }

  private String counting(List<Integer> indices) {
    return (flags(indices, -1) + " --aggregate count").strip();
  }

  /** Returns the flags, of those not given yet, that name the indices and any value column. */
  private String flags(List<Integer> indices, int value) {
    StringJoiner flags = new StringJoiner(" ");
    if (!indices.isEmpty() && options.indexColumns().isEmpty()) {
      flags.add("--index-columns " + handles(indices));
    }
    if (value >= 0 && options.valueColumn() == null) {
      flags.add("--value-column " + handles(List.of(value)));
    }
    return flags.toString();
  }

  /** Returns what an option can call columns: names that a shell leaves alone, or "mode N". */
  private String handles(List<Integer> columns) {
    StringJoiner handles = new StringJoiner(",");
    for (int column : columns) {
      String name = table.names.get(column);
      boolean plain =
          name.matches("[^,\"$`\\\\!\\p{C}]{1,60}")
              && Collections.frequency(table.names, name) == 1;
      handles.add(quote(plain ? name : "mode " + column));
    }
    return handles.toString();
  }

  /** Finds a column by its name. Letter case matters only between two that are otherwise alike. */
  private int find(String name) {
    List<Integer> all = SheetForms.range(0, table.width);
    for (IntPredicate test :
        List.<IntPredicate>of(
            n -> table.names.get(n).equals(name),
            n -> IndexColumn.fold(table.names.get(n)).equals(IndexColumn.fold(name)),
            n -> name.equals("mode " + n))) {
      int found = only(all.stream().filter(test::test).toList());
      if (found >= 0) {
        return found;
      }
    }
    all.forEach(n -> sheet.text(sheet.first(), n)); // The name may be there, in a code page.
    throw sheet.refusal(
        "has no column %s, or several: name one of %s", quote(name), quoteAll(table.names));
  }
}
