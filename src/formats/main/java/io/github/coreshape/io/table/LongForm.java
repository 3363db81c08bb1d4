package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Aggregate;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.ReadOptions.Totals;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A table with a row for each entry: index columns and a value column. One pass learns the labels
 * and a second fills the tensor, so the rows are never all in memory. Absent cells are NaN, unless
 * the rows are counted.
 */
final class LongForm {
  /** In fewer rows, a true mode may well be spare by chance. */
  private static final int LEAST_ROWS = 6;

  /** The value column of a table whose rows are counted. */
  private static final int NONE = -1;

  private final SheetColumns table;
  private final Sheet sheet;
  private final ReadOptions options;
  private final int valueColumn;
  private final List<Integer> columns;
  private final List<IndexColumn> modes;
  private List<String> margin = List.of();
  private long rows;

  private LongForm(SheetColumns table) {
    this.table = table;
    sheet = table.sheet();
    options = sheet.options();
    List<Integer> given = options.indexColumns().stream().map(table::find).toList();
    if (options.aggregate() != Aggregate.COUNT) {
      valueColumn =
          options.valueColumn() == null
              ? findValueColumn(given)
              : table.find(options.valueColumn());
    } else if (given.isEmpty() || options.valueColumn() != null) {
      throw new BadInputException(
          "To count the rows of %s, name the modes with --index-columns, from %s, and no value column.",
          sheet.name(), Messages.quoteAll(table.names()));
    } else {
      valueColumn = NONE;
    }
    columns = given.isEmpty() ? withoutMeasurements(otherColumns(List.of(valueColumn))) : given;
    if (columns.isEmpty()
        || columns.contains(valueColumn)
        || Set.copyOf(columns).size() < columns.size()) {
      throw new BadInputException(
          "%s needs index columns and, apart from them, a value column: name each once with"
              + " --index-columns and --value-column, from %s.",
          sheet.name(), Messages.quoteAll(table.names()));
    }
    modes =
        columns.stream()
            .map(column -> new IndexColumn(sheet, column, table.modeName(column)))
            .toList();
  }

  static Tensor read(SheetColumns table) {
    return new LongForm(table).read();
  }

  /** Returns the columns that are left, but for row numbers such as pandas and R write. */
  private List<Integer> otherColumns(List<Integer> taken) {
    return IntStream.range(table.hasRowNumbers() ? 1 : 0, table.width())
        .boxed()
        .filter(column -> !taken.contains(column))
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
        sheet.name(),
        Messages.list(
            others.stream().filter(n -> !indices.contains(n)).map(table::handle).toList()));
    return indices;
  }

  /** Returns the options that read these columns, less any that were given. */
  static String flags(SheetColumns table, List<Integer> indexColumns, int valueColumn) {
    ReadOptions given = table.sheet().options();
    String indices = String.join(",", indexColumns.stream().map(table::handle).toList());
    return ((given.indexColumns().isEmpty() && !indices.isEmpty()
                ? "--index-columns " + indices
                : "")
            + (given.valueColumn() == null ? " --value-column " + table.handle(valueColumn) : ""))
        .strip();
  }

  private int findValueColumn(List<Integer> indexColumns) {
    List<Integer> left = otherColumns(indexColumns);
    int found = left.size() == 1 ? left.get(0) : ValueColumn.likely(table, left);
    if (found >= 0) {
      return found;
    }
    List<Integer> numeric = ValueColumn.numeric(table, left);
    if (numeric.isEmpty()) {
      throw new BadInputException(
          "%s has no column of numbers for the values among %s: add one, or check its separators.",
          sheet.name(), Messages.quoteAll(table.names()));
    }
    int last = numeric.get(numeric.size() - 1);
    List<Integer> indices = left.stream().filter(n -> n != last && table.isIndex(n)).toList();
    throw new BadInputException(
        "%s has the columns %s, of which several may be the values: choose one, as in %s%s.",
        sheet.name(), Messages.quoteAll(table.names()), flags(table, indices, last), orWide());
  }

  /** Returns the advice to read all trailing columns of numbers, where that is possible. */
  private String orWide() {
    int labels = Math.max(table.textColumns(), table.hasRowNumbers() ? 1 : 0);
    boolean possible =
        options.layout() == null
            && !LongForm.isAsked(options)
            && labels < table.width() - 1
            && (labels < 2 || LabelHints.areKey(table.columns(0, labels)));
    if (possible) {
      return ", or give --label-columns " + labels + " for all columns of numbers";
    }
    boolean textLast = table.isText(table.width() - 1);
    return textLast
        ? ", or move the columns of text to the left to read all columns of numbers"
        : "";
  }

  /** Visits the rows, but for totals that lack their inner labels. */
  private void forEachEntry(Consumer<SheetRow> visitor) {
    List<Integer> inOrder = columns.stream().sorted().toList();
    int inner = inOrder.get(inOrder.size() - 1);
    table.forEach(
        row -> {
          List<String> labels =
              row.get(inner).isEmpty() ? inOrder.stream().map(row::get).toList() : List.of();
          if (!TableTotals.isMargin(labels)) {
            visitor.accept(row);
          } else if (options.totals() == Totals.KEEP) {
            List<String> cells = new ArrayList<>(row.cells());
            Iterator<String> completed = TableTotals.completed(labels).iterator();
            inOrder.forEach(column -> cells.set(column, completed.next()));
            visitor.accept(new SheetRow(row.line(), cells));
          } else if (margin.isEmpty()) {
            margin = labels;
          }
        });
  }

  private Tensor read() {
    Numbers numbers = new Numbers(sheet);
    forEachEntry(
        row -> {
          if (valueColumn != NONE) {
            numbers.see(row, valueColumn);
          }
          modes.forEach(mode -> mode.see(row));
          rows++;
        });
    if (!margin.isEmpty()) {
      TableTotals.noteMargin(sheet, margin);
    }
    Decimal mark = numbers.mark();
    numberLabels(mark);
    checkNoColumnIsData();
    Cells cells = new Cells(sheet, dims(), rows);
    long[] index = new long[modes.size()];
    forEachEntry(
        row -> {
          Arrays.setAll(index, mode -> modes.get(mode).index(row));
          double value = valueColumn == NONE ? 1 : Numbers.parse(row.get(valueColumn), mark);
          cells.add(row, index, value, () -> describe(row));
        });
    for (IndexColumn mode : modes) {
      if (mode.labels().size() == 1 && options.indexColumns().isEmpty()) {
        options.note(
            "The column %s of %s never changes, and became a mode of length 1: --index-columns can leave it out.",
            Messages.quote(mode.name()), sheet.name());
      }
    }
    return cells
        .build(valueColumn == NONE ? 0 : Double.NaN)
        .withLabels(
            new ModeLabels(
                modes.stream().map(IndexColumn::name).toList(),
                modes.stream().map(IndexColumn::labels).toList()));
  }

  /** Takes "Oslo" and "OSLO" for one label if just that gives each cell one row. */
  private void numberLabels(Decimal mark) {
    modes.forEach(mode -> mode.number(mark, false));
    List<String> twins =
        modes.stream()
            .map(IndexColumn::twins)
            .filter(pair -> !pair.isEmpty())
            .findFirst()
            .orElse(List.of());
    if (twins.isEmpty() || size() == rows) {
      return;
    }
    modes.forEach(mode -> mode.number(mark, true));
    boolean joined = size() == rows;
    if (!joined) {
      modes.forEach(mode -> mode.number(mark, false));
    }
    options.note(
        "In %s, labels that differ only in letter case or spaces, such as %s and %s, were %s.",
        sheet.name(),
        Messages.quote(twins.get(0)),
        Messages.quote(twins.get(1)),
        joined ? "joined" : "kept apart");
  }

  /** Refuses to make a mode, unasked, of an id, a description or a second measurement. */
  private void checkNoColumnIsData() {
    if (!options.indexColumns().isEmpty() || rows < LEAST_ROWS || size() < 2.0 * rows) {
      return;
    }
    List<Integer> needed = LabelHints.needed(columns.stream().map(table::column).toList());
    List<Integer> kept = new ArrayList<>();
    List<String> spare = new ArrayList<>();
    double cells = 1;
    for (int mode = 0; mode < modes.size(); mode++) {
      int length = modes.get(mode).labels().size();
      // A column that is constant in the first rows may yet be the slowest index.
      if (needed.contains(mode)
          || (length > 1 && LabelHints.distinct(table.column(columns.get(mode))) == 1)) {
        kept.add(columns.get(mode));
        cells *= length;
      } else if (length > 1) {
        spare.add(modes.get(mode).name());
      }
    }
    if (!spare.isEmpty() && cells >= rows) {
      throw new BadInputException(
          "In %s, the rows differ without %s, so that as a mode it would leave most cells empty:"
              + " give %s to leave it out%s%s.",
          sheet.name(),
          Messages.quoteAll(spare),
          flags(table, kept, valueColumn),
          Ledger.fits(size() * Double.BYTES)
              ? ", or " + flags(table, columns, valueColumn) + " to keep it"
              : "",
          orWide());
    }
  }

  private long[] dims() {
    return modes.stream().mapToLong(mode -> mode.labels().size()).toArray();
  }

  private double size() {
    return Arrays.stream(dims()).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  private String describe(SheetRow row) {
    return Messages.list(modes.stream().map(mode -> mode.describe(row)).toList());
  }

  static boolean isAsked(ReadOptions options) {
    return options.valueColumn() != null
        || !options.indexColumns().isEmpty()
        || options.aggregate() != null;
  }
}
