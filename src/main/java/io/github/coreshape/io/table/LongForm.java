package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A table with a row for each entry: index columns and a value column. One pass learns the labels
 * and a second fills the tensor, so the rows are never all in memory. Absent cells are NaN.
 */
final class LongForm {
  private final SheetColumns table;
  private final Sheet sheet;
  private final ReadOptions options;
  private final int valueColumn;
  private final List<IndexColumn> modes;
  private long rows;

  private LongForm(SheetColumns table) {
    this.table = table;
    sheet = table.sheet();
    options = sheet.options();
    List<Integer> given = options.indexColumns.stream().map(table::find).toList();
    valueColumn =
        options.valueColumn == null ? findValueColumn(given) : table.find(options.valueColumn);
    List<Integer> columns = given.isEmpty() ? otherColumns(List.of(valueColumn)) : given;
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

  private int findValueColumn(List<Integer> indexColumns) {
    List<Integer> left = otherColumns(indexColumns);
    int found = left.size() == 1 ? left.get(0) : table.likelyValueColumn(left);
    if (found < 0) {
      throw new BadInputException(
          "%s has the columns %s: name the one with the values with --value-column, or read a"
              + " matrix with --layout grid.",
          sheet.name(), Messages.quoteAll(table.names()));
    }
    return found;
  }

  private Tensor read() {
    Numbers numbers = new Numbers(sheet);
    table.forEach(
        row -> {
          numbers.see(row, valueColumn);
          modes.forEach(mode -> mode.see(row));
          rows++;
        });
    Decimal mark = numbers.mark();
    numberLabels(mark);
    checkNoColumnIsData();
    Cells cells = new Cells(sheet, dims());
    long[] index = new long[modes.size()];
    table.forEach(
        row -> {
          Arrays.setAll(index, mode -> modes.get(mode).index(row));
          cells.add(row, index, Numbers.parse(row.get(valueColumn), mark), () -> describe(row));
        });
    for (IndexColumn mode : modes) {
      table.noteTotals(mode.labels());
      if (mode.labels().size() == 1 && options.indexColumns.isEmpty()) {
        options.note(
            "The column %s of %s never changes, and became a mode of length 1: --index-columns can leave it out.",
            Messages.quote(mode.name()), sheet.name());
      }
    }
    return cells
        .build(Double.NaN)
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

  /** Refuses to make a mode, unasked, of an id or a second measurement. */
  private void checkNoColumnIsData() {
    if (!options.indexColumns.isEmpty() || modes.size() == 1 || size() < 4.0 * rows) {
      return;
    }
    for (IndexColumn mode : modes) {
      if (mode.labels().size() == rows && rows >= 6) {
        throw new BadInputException(
            "The column %s of %s differs in every row, so it is hardly a mode: name the modes with"
                + " --index-columns, or read a matrix with --layout grid.",
            Messages.quote(mode.name()), sheet.name());
      }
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
}
