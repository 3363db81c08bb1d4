package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a tensor of a table whose columns of labels and of values are known. Each label column is a
 * mode, and in a wide table then each header row. One pass learns the labels and the decimal mark,
 * and a second fills the tensor, so the values are never all on the heap.
 */
final class TableReader {
  private final SheetColumns table;
  private final Sheet sheet;
  private final List<Integer> labelColumns;
  private final List<Integer> valueColumns;
  private final TableSide rows;
  private final TableSide columns;
  private final Decimal mark;

  /** Takes the first pass. With no value column, the rows are counted. */
  TableReader(
      SheetColumns table, List<Integer> labelColumns, List<Integer> valueColumns, boolean wide) {
    this.table = table;
    this.labelColumns = labelColumns;
    this.valueColumns = valueColumns;
    sheet = table.sheet;
    List<SheetRow> header = table.header;
    // Where the label columns have no row for their names, the last header row may have them.
    SheetRow names =
        table.indexNames != null
                || header.isEmpty()
                || (header.size() > 1 && !corner(header.get(0)).isEmpty())
            ? table.indexNames
            : header.get(header.size() - 1);
    rows =
        new TableSide(
            sheet, labelColumns, labelColumns.stream().map(n -> name(names, n)).toList(), wide);
    List<String> levels =
        header.stream()
            .filter(row -> wide)
            .map(row -> row.equals(names) ? "" : corner(row))
            .toList();
    columns = new TableSide(sheet, SheetForms.range(0, levels.size()), levels, wide);
    valueColumns.forEach(column -> columns.see(above(column)));
    Numbers numbers = new Numbers(sheet);
    table.forEach(
        !labelColumns.isEmpty(),
        row -> {
          rows.see(row);
          valueColumns.forEach(column -> numbers.see(row, column));
        });
    mark = numbers.mark();
    rows.number(mark);
    columns.number(mark);
  }

  static Tensor wide(SheetColumns table, int labels) {
    Sheet sheet = table.sheet;
    SheetRow first = table.sample.get(0);
    if (labels >= table.width) {
      throw new BadInputException(
          "%s has %d columns, from %s on, so %d of labels leave none for values: take fewer, or check the separators.",
          sheet.name(), table.width, Messages.quote(first.get(0)), labels);
    }
    boolean guessed = sheet.options().headerRows() == null;
    for (int n = labels; n < table.width && guessed && table.sample.size() > 1; n++) {
      if (Numbers.isText(first.get(n)) && !Numbers.isText(table.sample.get(1).get(n))) {
        throw new BadInputException(
            "%s has %s where a number belongs: write a plain number, leave a missing one empty, or give --header-rows %d if the row is labels.",
            sheet.at(first),
            Messages.quote(sheet.decoded(first, first.get(n))),
            table.header.size() + 1);
      }
    }
    Tensor x =
        new TableReader(
                table, SheetForms.range(0, labels), SheetForms.range(labels, table.width), true)
            .read("rename or remove one");
    return table.width == 1 && table.header.isEmpty() ? x.viewAs(x.size()) : x;
  }

  private String name(@Nullable SheetRow row, int column) {
    return row == null || row.get(column).matches(SheetColumns.UNNAMED)
        ? ""
        : CsvFiles.unescaped(sheet.decoded(row, row.get(column)));
  }

  /** Returns what a header row has above the label columns. */
  private String corner(SheetRow row) {
    return labelColumns.stream()
        .map(n -> name(row, n))
        .reduce("", (name, next) -> next.isEmpty() ? name : next);
  }

  /** Returns the header's cells above a column. */
  private SheetRow above(int column) {
    return new SheetRow(
        sheet.first().line(), table.header.stream().map(row -> row.get(column)).toList());
  }

  long[] dims() {
    return LongStream.concat(LongStream.of(rows.dims()), LongStream.of(columns.dims())).toArray();
  }

  long rows() {
    return rows.count;
  }

  /** Takes the second pass. {@code mend} is the advice if a cell is given twice. */
  Tensor read(String mend) {
    int width = Math.max(1, valueColumns.size());
    long[][] tails = new long[width][columns.modes.size()];
    IntStream.range(0, valueColumns.size())
        .forEach(n -> columns.place(above(valueColumns.get(n)), tails[n]));
    CellAccumulator cells = new CellAccumulator(sheet, dims(), rows.count * width);
    List<TableTotals.Line> down =
        Stream.generate(TableTotals.Line::new).limit(rows.margins.isEmpty() ? 0 : width).toList();
    long[] index = new long[dims().length];
    long[] done = {0};
    table.forEach(
        !labelColumns.isEmpty(),
        row -> {
          boolean placed = rows.place(row, index);
          TableTotals.Line across = columns.margins.isEmpty() ? null : new TableTotals.Line();
          for (int n = 0; n < width; n++) {
            double value =
                valueColumns.isEmpty() ? 1 : Numbers.parse(row.get(valueColumns.get(n)), mark);
            TableTotals.Total margin = across == null ? null : columns.margins.get((long) n);
            System.arraycopy(tails[n], 0, index, rows.modes.size(), tails[n].length);
            if (placed && margin == null && !cells.add(index, value)) {
              throw new BadInputException(
                  "%s gives the cell (%s) a second time: %s.",
                  sheet.at(row), describe(index), mend);
            }
            if (!down.isEmpty()) {
              down.get(n).add(rows.margins.get(done[0]), value);
            }
            if (across != null) {
              across.add(margin, value);
            }
          }
          if (across != null) {
            across.judge();
          }
          done[0]++;
        });
    if (done[0] != rows.count) {
      throw sheet.changed();
    }
    down.forEach(TableTotals.Line::judge);
    Tensor x = cells.build(valueColumns.isEmpty() ? 0 : Double.NaN).withLabels(labels());
    return TableTotals.removed(
        x,
        Stream.concat(rows.margins.values().stream(), columns.margins.values().stream()).toList(),
        sheet);
  }

  private ModeLabels labels() {
    List<IndexColumn> modes = Stream.concat(rows.modes.stream(), columns.modes.stream()).toList();
    List<String> names = new ArrayList<>();
    modes.forEach(mode -> names.add(mode.name.isEmpty() ? "mode " + names.size() : mode.name));
    return new ModeLabels(names, modes.stream().map(IndexColumn::labels).toList());
  }

  private String describe(long[] index) {
    ModeLabels labels = labels();
    return Messages.quoteAll(
        IntStream.range(0, index.length).mapToObj(n -> labels.label(n, index[n])).toList());
  }
}
