package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Aggregate;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses the index columns and the value column of a table that has a row for each entry. */
final class LongForm {
  /** In fewer rows, a true mode may well be spare by chance. */
  private static final int LEAST_ROWS = 6;

  private final SheetColumns table;
  private final Sheet sheet;
  private final ReadOptions options;

  private LongForm(SheetColumns table) {
    this.table = table;
    sheet = table.sheet;
    options = sheet.options();
  }

  static boolean isAsked(ReadOptions options) {
    return options.layout() == ReadOptions.Layout.LONG
        || options.valueColumn() != null
        || !options.indexColumns().isEmpty()
        || options.aggregate() != null;
  }

  static Tensor read(SheetColumns table) {
    return new LongForm(table).read();
  }

  private Tensor read() {
    List<Integer> given = options.indexColumns().stream().map(this::find).toList();
    if (options.aggregate() == Aggregate.COUNT && given.isEmpty()) {
      throw new BadInputException(
          "To count the rows of %s, name its modes, as in %s.",
          sheet.name(), flags(others(List.of())));
    }
    List<Integer> value =
        options.aggregate() == Aggregate.COUNT
            ? List.of()
            : List.of(
                options.valueColumn() == null
                    ? findValues(others(given), given)
                    : find(options.valueColumn()));
    List<Integer> indices = given.isEmpty() ? withoutMeasurements(others(value)) : given;
    if (indices.isEmpty()
        || !Collections.disjoint(indices, value)
        || Set.copyOf(indices).size() < indices.size()) {
      throw new BadInputException(
          "%s needs index columns and, apart from them, a value column: name each once, from %s.",
          sheet.name(), Messages.quoteAll(table.names));
    }
    TableReader reader = new TableReader(table, indices, value, false);
    if (given.isEmpty()) {
      checkNoneIsSpare(indices, value.get(0), reader.dims(), reader.rows());
    }
    // In a table of events, the last index may have been taken for the values.
    boolean guessed = given.isEmpty() && options.valueColumn() == null && named(table, value) < 0;
    List<Integer> modes = guessed && table.isIndex(value.get(0)) ? others(List.of()) : indices;
    return reader.read(
        "join such rows with --aggregate sum or --aggregate mean, count them with "
            + counting(modes)
            + ", or remove the duplicate");
  }

  /** Returns the columns that are left, but for row numbers. */
  private List<Integer> others(List<Integer> taken) {
    return IntStream.range(table.rowNumbers(), table.width)
        .boxed()
        .filter(n -> !taken.contains(n))
        .toList();
  }

  /** Leaves out further measurements, once the one that is wanted has been named. */
  private List<Integer> withoutMeasurements(List<Integer> others) {
    List<Integer> indices = others.stream().filter(table::isIndex).toList();
    if (options.valueColumn() == null || indices.equals(others) || !table.spanGrid(indices)) {
      return others;
    }
    options.note(
        "The other measurements in %s were skipped: %s.",
        sheet.name(), handles(others.stream().filter(n -> !indices.contains(n)).toList()));
    return indices;
  }

  private int findValues(List<Integer> left, List<Integer> given) {
    List<Integer> numeric = left.stream().filter(n -> !table.isText(n)).toList();
    if (numeric.isEmpty()) {
      throw new BadInputException(
          "%s has no column of numbers among %s: write plain numbers or, if its rows are events, count them with %s.",
          sheet.name(), Messages.quoteAll(table.names), counting(given.isEmpty() ? left : given));
    } else if (likely(table, left) >= 0) {
      return likely(table, left);
    }
    int last = numeric.get(numeric.size() - 1);
    throw new BadInputException(
        "%s has the columns %s, of which several may be the values: choose one, as in %s%s.",
        sheet.name(),
        Messages.quoteAll(table.names),
        flags(left.stream().filter(n -> n != last && table.isIndex(n)).toList(), last),
        orWide());
  }

  /** Returns the one of these columns that is called "value", or -1. */
  static int named(SheetColumns table, List<Integer> columns) {
    return only(
        columns.stream().filter(n -> table.names.get(n).matches("(?i)values?|val")).toList());
  }

  /** Returns the one of these columns that holds the values, or -1 if that is open. */
  static int likely(SheetColumns table, List<Integer> columns) {
    int last = table.width - 1; // It may be the values, and be empty in the first rows.
    List<Integer> numeric =
        columns.stream()
            .filter(n -> !table.isText(n) && (n == last || table.count(n, Numbers::isNumber) > 0))
            .toList();
    List<Integer> measured = numeric.stream().filter(n -> !table.isIndex(n)).toList();
    if (named(table, columns) >= 0) {
      return named(table, columns);
    } else if (numeric.size() == 1 || !measured.isEmpty()) {
      return only(numeric.size() == 1 ? numeric : measured);
    }
    // All could be indices. The values are what the others can do without, and else come last.
    List<Integer> spare =
        numeric.stream()
            .filter(one -> table.spanGrid(columns.stream().filter(n -> !n.equals(one)).toList()))
            .toList();
    return spare.size() != 1 && (spare.isEmpty() ? numeric : spare).contains(last)
        ? last
        : only(spare);
  }

  private static int only(List<Integer> columns) {
    return columns.size() == 1 ? columns.get(0) : -1;
  }

  /** Refuses to make a mode, unasked, of an id, a description or a second measurement. */
  private void checkNoneIsSpare(List<Integer> indices, int value, long[] dims, long rows) {
    boolean sparse = rows >= LEAST_ROWS && Dims.cells(dims) >= 2.0 * rows;
    List<Integer> needed =
        sparse ? LabelSigns.needed(indices.stream().map(table::column).toList()) : List.of();
    List<Integer> kept = new ArrayList<>();
    List<Integer> spare = new ArrayList<>();
    double cells = 1;
    for (int mode = 0; mode < dims.length; mode++) {
      int column = indices.get(mode);
      if (dims[mode] == 1) {
        options.note(
            "The column %s of %s never changes, and became a mode of length 1.",
            handles(List.of(column)), sheet.name());
      } else if (!sparse
          || needed.contains(mode)
          || LabelSigns.distinct(table.column(column)) == 1) {
        kept.add(column); // What is constant in the first rows may yet be the slowest index.
        cells *= (double) dims[mode];
      } else {
        spare.add(column);
      }
    }
    if (!spare.isEmpty() && cells >= (double) rows) {
      throw new BadInputException(
          "In %s, the rows differ without %s, so that as a mode it would leave most cells empty: give %s to leave it out, or %s to keep it%s.",
          sheet.name(), handles(spare), flags(kept, value), flags(indices, value), orWide());
    }
  }

  /** Returns the advice to read all trailing columns of numbers, where that is possible. */
  private String orWide() {
    int labels = Math.max(table.textColumns(), table.rowNumbers());
    if (!isAsked(options)
        && labels < table.width - 1
        && (labels < 2 || LabelSigns.areKey(table.columns(0, labels)))) {
      return ", or give --label-columns " + labels + " for all columns of numbers";
    }
    return labels == table.width
        ? ", or move the columns of text to the left to read all columns of numbers"
        : "";
  }

  private String counting(List<Integer> indices) {
    return (flags(indices) + " --aggregate count").strip();
  }

  private String flags(List<Integer> indices, int value) {
    return (flags(indices)
            + (options.valueColumn() == null ? " --value-column " + handles(List.of(value)) : ""))
        .strip();
  }

  private String flags(List<Integer> indices) {
    return indices.isEmpty() || !options.indexColumns().isEmpty()
        ? ""
        : "--index-columns " + handles(indices);
  }

  /**
   * Returns what an option can call columns: their names if a shell leaves those alone, or "mode
   * N".
   */
  private String handles(List<Integer> columns) {
    Predicate<String> plain =
        name ->
            name.matches("[^,\"$`\\\\!\\p{C}]{1,60}")
                && Collections.frequency(table.names, name) == 1;
    return columns.stream()
        .map(n -> Messages.quote(plain.test(table.names.get(n)) ? table.names.get(n) : "mode " + n))
        .collect(Collectors.joining(","));
  }

  /** Finds a column by its name. Letter case matters only between two that are otherwise alike. */
  private int find(String name) {
    List<String> names = table.names;
    List<Integer> found =
        Stream.<Predicate<Integer>>of(
                n -> names.get(n).equals(name),
                n -> IndexColumn.fold(names.get(n)).equals(IndexColumn.fold(name)),
                n -> name.equals("mode " + n))
            .map(test -> SheetForms.range(0, table.width).stream().filter(test).toList())
            .filter(columns -> !columns.isEmpty())
            .findFirst()
            .orElse(List.of());
    if (found.size() != 1) {
      names.forEach(cell -> sheet.decoded(sheet.first(), cell));
      throw new BadInputException(
          "%s has %s column %s: name one of %s.",
          sheet.name(),
          found.isEmpty() ? "no" : "more than one",
          Messages.quote(name),
          Messages.quoteAll(names));
    }
    return found.get(0);
  }
}
