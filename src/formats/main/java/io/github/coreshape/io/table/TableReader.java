package io.github.coreshape.io.table;

import static io.github.coreshape.base.Text.quote;
import static io.github.coreshape.io.file.Messages.quoteAll;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.array.Axis;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a tensor of a table whose columns of labels and of values are known. Each label column is a
 * mode, and in a wide table then each header row.
 */
final class TableReader {
  final List<Axis> modes = new ArrayList<>();

  final TableSide rows;
  private final TableSide columns;
  private final Sheet sheet;
  private final int rowModes;
  private final int width;

  /** The values as they stand in the table, row by row. */
  private final NumberList values = new NumberList();

  /** Reads the table. With no value column, the rows are counted. */
  TableReader(
      SheetColumns table, List<Integer> labelColumns, List<Integer> valueColumns, boolean wide) {
    sheet = table.sheet;
    width = valueColumns.size();
    List<SheetRow> header = table.header;
    // Where the label columns have no row for their names, the last header row may have them.
    boolean inHeader =
        header.size() == 1 || (header.size() > 1 && corner(header.get(0), labelColumns).isEmpty());
    SheetRow names =
        table.indexNames == null && inHeader ? header.get(header.size() - 1) : table.indexNames;
    rows = new TableSide(sheet, labelColumns.stream().map(n -> name(names, n)).toList(), wide);
    List<String> levels =
        header.stream().map(row -> row.equals(names) ? "" : corner(row, labelColumns)).toList();
    columns = new TableSide(sheet, wide ? levels : List.of(), wide);
    for (int column : wide ? valueColumns : List.of(0)) {
      columns.add(
          new SheetRow(sheet.first().line(), wide ? SheetRow.column(header, column) : List.of()));
    }
    DecimalMark numbers = new DecimalMark(sheet);
    table.forEach(
        !labelColumns.isEmpty(),
        row -> {
          rows.add(row.select(labelColumns));
          valueColumns.forEach(column -> values.add(numbers.parse(row, column)));
        });
    numbers.settle(values);
    Set<String> totals = new LinkedHashSet<>();
    modes.addAll(
        rows.modes(
            numbers.mark(), new TableTotals(sheet, rows, columns.kept, this::value, totals)));
    rowModes = modes.size();
    TableTotals.Values down = (column, row) -> value(row, column);
    modes.addAll(
        columns.modes(numbers.mark(), new TableTotals(sheet, columns, rows.kept, down, totals)));
    if (!totals.isEmpty()) {
      sheet.note(
          "has totals (%s), which were left out: --totals keep reads them as data",
          quoteAll(List.copyOf(totals)));
    }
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
    Tensor x =
        new TableReader(table, SheetForms.range(0, labels), values, true).tensor("rename one");
    return table.width == 1 && table.header.isEmpty() ? Tensors.viewAs(x, x.size()) : x;
  }

  private String name(@Nullable SheetRow row, int column) {
    String name = row == null ? "" : sheet.text(row, column);
    return name.matches(SheetColumns.UNNAMED) ? "" : CsvFiles.unescaped(name);
  }

  /** Returns what a header row has above the label columns. */
  private String corner(SheetRow row, List<Integer> labelColumns) {
    return labelColumns.stream()
        .map(n -> name(row, n))
        .reduce("", (name, next) -> next.isEmpty() ? name : next);
  }

  private double value(int row, int column) {
    return width == 0 ? 1 : values.get((long) row * width + column);
  }

  /** Puts the values in their cells. {@code mend} is the advice if one is given twice. */
  Tensor tensor(String mend) {
    ModeLabels labels = Axis.modeLabels(modes);
    Function<long[], BadInputException> repeated =
        index -> {
          List<String> cell =
              IntStream.range(0, index.length).mapToObj(n -> labels.label(n, index[n])).toList();
          return sheet.refusal(
              "gives the cell (%s) a second time: %s, or remove one", quoteAll(cell), mend);
        };
    long count = (long) rows.kept.cardinality() * columns.kept.cardinality();
    try (values) {
      return new CellAccumulator(sheet.options(), this::forEachEntry, repeated)
          .build(Axis.lengths(modes), count, width == 0 ? 0 : Double.NaN)
          .withLabels(labels);
    } finally {
      rows.levels.forEach(IndexColumn::close);
    }
  }

  private void forEachEntry(ObjDoubleConsumer<long[]> visitor) {
    long[] index = new long[modes.size()];
    rows.forEach(
        index,
        0,
        row ->
            columns.forEach(index, rowModes, column -> visitor.accept(index, value(row, column))));
  }
}
