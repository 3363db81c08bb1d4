package io.github.coreshape.io.table;

import static io.github.coreshape.io.file.Messages.quote;
import static io.github.coreshape.io.file.Messages.quoteAll;

import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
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
    boolean inHeader = header.size() == 1 || (header.size() > 1 && corner(header.get(0)).isEmpty());
    SheetRow names =
        table.indexNames == null && inHeader ? header.get(header.size() - 1) : table.indexNames;
    rows = new TableSide(sheet, labelColumns.stream().map(n -> name(names, n)).toList(), wide);
    List<String> levels = header.stream().map(row -> row.equals(names) ? "" : corner(row)).toList();
    columns = new TableSide(sheet, wide ? levels : List.of(), wide);
    valueColumns.stream().filter(column -> wide).forEach(column -> columns.see(above(column)));
    DecimalMark numbers = new DecimalMark(sheet);
    table.forEach(
        !labelColumns.isEmpty(),
        row -> {
          rows.see(row.select(labelColumns));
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
      throw sheet.refusal(
          "has %d columns, from %s on, so %d of labels leave none for values: take fewer, or check the separators",
          table.width, quote(first.get(0)), labels);
    }
    boolean guessed = sheet.options().headerRows() == null && table.sample.size() > 1;
    for (int n = labels; guessed && n < table.width; n++) {
      if (Numbers.isText(first.get(n)) && !Numbers.isText(table.sample.get(1).get(n))) {
        throw sheet.refusal(
            first,
            "has %s where a number belongs: write a plain number, leave a missing one empty, or give --header-rows %d if the row is labels",
            quote(sheet.text(first, n)),
            table.header.size() + 1);
      }
    }
    List<Integer> values = SheetForms.range(labels, table.width);
    Tensor x = new TableReader(table, SheetForms.range(0, labels), values, true).read("rename one");
    return table.width == 1 && table.header.isEmpty() ? x.viewAs(x.size()) : x;
  }

  private String name(@Nullable SheetRow row, int column) {
    String name = row == null ? "" : sheet.text(row, column);
    return name.matches(SheetColumns.UNNAMED) ? "" : CsvFiles.unescaped(name);
  }

  /** Returns what a header row has above the label columns. */
  private String corner(SheetRow row) {
    return labelColumns.stream()
        .map(n -> name(row, n))
        .reduce("", (name, next) -> next.isEmpty() ? name : next);
  }

  /** Returns the header's cells above a column. */
  private SheetRow above(int column) {
    return new SheetRow(sheet.first().line(), SheetRow.column(table.header, column));
  }

  private Stream<IndexColumn> modes() {
    return Stream.concat(rows.modes.stream(), columns.modes.stream());
  }

  long[] dims() {
    return modes().mapToLong(IndexColumn::size).toArray();
  }

  long rows() {
    return rows.count;
  }

  /** Takes the second pass. {@code mend} is the advice if a cell is given twice. */
  Tensor read(String mend) {
    int width = Math.max(1, valueColumns.size());
    long[][] tails = new long[width][columns.modes.size()];
    IntStream.range(0, (int) columns.count)
        .forEach(n -> columns.place(above(valueColumns.get(n)), tails[n]));
    CellAccumulator cells = new CellAccumulator(sheet, dims(), rows.count * width);
    // Margins have no cell, so they are compared with the other values as these go by.
    List<TableTotals.Sums> down =
        Stream.generate(TableTotals.Sums::new).limit(rows.margins.isEmpty() ? 0 : width).toList();
    long[] index = new long[dims().length];
    table.forEach(
        !labelColumns.isEmpty(),
        row -> {
          TableTotals.Total rowMargin = rows.place(row.select(labelColumns), index);
          TableTotals.Sums across = columns.margins.isEmpty() ? null : new TableTotals.Sums();
          for (int n = 0; n < width; n++) {
            double value =
                valueColumns.isEmpty() ? 1 : Numbers.parse(row.get(valueColumns.get(n)), mark);
            TableTotals.Total margin = across == null ? null : columns.margins.get((long) n);
            System.arraycopy(tails[n], 0, index, rows.modes.size(), tails[n].length);
            if (rowMargin == null && margin == null && !cells.add(index, value)) {
              throw sheet.refusal(
                  row,
                  "gives the cell (%s) a second time: %s, or remove one",
                  describe(index),
                  mend);
            }
            if (!down.isEmpty()) {
              down.get(n).add(rowMargin, value);
            }
            if (across != null) {
              across.add(margin, value);
            }
          }
          if (across != null) {
            across.judge();
          }
        });
    rows.checkAllPlaced();
    down.forEach(TableTotals.Sums::judge);
    List<TableTotals.Total> margins = new ArrayList<>(rows.margins.values());
    margins.addAll(columns.margins.values());
    Tensor x = cells.build(valueColumns.isEmpty() ? 0 : Double.NaN).withLabels(labels());
    return TableTotals.removed(x, margins, sheet);
  }

  private ModeLabels labels() {
    List<String> names = new ArrayList<>();
    modes().forEach(mode -> names.add(mode.name.isEmpty() ? "mode " + names.size() : mode.name));
    return new ModeLabels(names, modes().map(IndexColumn::labels).toList());
  }

  private String describe(long[] index) {
    ModeLabels labels = labels();
    return quoteAll(
        IntStream.range(0, index.length).mapToObj(n -> labels.label(n, index[n])).toList());
  }
}
