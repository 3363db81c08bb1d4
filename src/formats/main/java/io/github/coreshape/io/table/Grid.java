package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A wide table: a block of values, perhaps with columns of labels before it and rows of labels
 * above it. Each of those is a mode, the columns first. One bare column of numbers is a vector.
 */
final class Grid {
  private final SheetColumns table;
  private final Sheet sheet;
  private final int first;
  private final GridSide rows;
  private final GridSide columns;

  private Grid(SheetColumns table, int labelColumns) {
    this.table = table;
    sheet = table.sheet();
    first = labelColumns;
    List<SheetRow> header = table.header();
    // Where the label columns have no row for their names, the last header row may have them.
    boolean namesColumns =
        header.size() == 1
            || (first > 0 && header.stream().limit(1).allMatch(row -> corner(row).isEmpty()));
    SheetRow names =
        table.indexNames().orElse(namesColumns && table.hasHeader() ? last(header) : null);
    rows =
        new GridSide(
            sheet, "row", IntStream.range(0, first).mapToObj(n -> name(names, n)).toList());
    columns =
        new GridSide(
            sheet,
            "column",
            header.stream().map(row -> row.equals(names) ? "" : corner(row)).toList());
  }

  static Tensor read(SheetColumns table, int labelColumns) {
    Sheet sheet = table.sheet();
    if (labelColumns >= table.width()) {
      throw table.width() == 1 && table.isText(0)
          ? new BadInputException(
              "%s has only a column of text, from %s on: give a table of numbers, with commas,"
                  + " semicolons or tabs between its cells.",
              sheet.name(), Messages.quote(table.sample().get(0).get(0)))
          : new BadInputException(
              "%s has %d columns, so %d of labels leave none for values: take fewer.",
              sheet.name(), table.width(), labelColumns);
    } else if ((long) labelColumns + table.headerRows() > Dims.MAX_ORDER) {
      throw new BadInputException(
          "%s would have over %d modes: take fewer header rows and label columns.",
          sheet.name(), Dims.MAX_ORDER);
    }
    return new Grid(table, labelColumns).read();
  }

  private static SheetRow last(List<SheetRow> rows) {
    return rows.get(rows.size() - 1);
  }

  private String name(@Nullable SheetRow row, int column) {
    if (row == null || SheetColumns.isUnnamed(row.get(column))) {
      return "";
    }
    sheet.checkEncoding(row, row.get(column));
    return row.get(column);
  }

  /** Returns what a header row has above the label columns. */
  private String corner(SheetRow row) {
    return IntStream.range(0, first)
        .mapToObj(column -> name(row, column))
        .reduce("", (name, next) -> next.isEmpty() ? name : next);
  }

  private Tensor read() {
    checkNoMoreHeader();
    List<SheetRow> header = table.header();
    for (int column = first; column < table.width(); column++) {
      int at = column;
      columns.add(sheet.head().get(0), header.stream().map(row -> row.get(at)).toList());
    }
    Numbers numbers = new Numbers(sheet);
    table.forEach(
        row -> {
          for (int column = first; column < table.width(); column++) {
            numbers.see(row, column);
          }
          rows.add(row, row.cells().subList(0, first));
        });
    Decimal mark = numbers.mark();
    rows.number(mark);
    columns.number(mark);
    Tensor x = fill(mark);
    if (first == 0 && sheet.emptyRow() > 0) {
      sheet
          .options()
          .note(
              "Line %d of %s has only empty cells and was skipped: write NaN in them if it is a row of missing values.",
              sheet.emptyRow(), sheet.name());
    }
    if (first == 0 && header.isEmpty()) {
      return table.width() == 1 ? x.viewAs(rows.count()) : x;
    }
    List<String> names = Stream.concat(rows.names().stream(), columns.names().stream()).toList();
    return x.withLabels(
        new ModeLabels(
            IntStream.range(0, names.size())
                .mapToObj(mode -> names.get(mode).isEmpty() ? "mode " + mode : names.get(mode))
                .toList(),
            Stream.concat(rows.labels().stream(), columns.labels().stream()).toList()));
  }

  /** Refuses text in the first row of values, which may be a slip or one more row of labels. */
  private void checkNoMoreHeader() {
    SheetRow row = table.sample().get(0);
    if (sheet.hasHeader() || sheet.options().headerRows() != null || table.sample().size() == 1) {
      return;
    }
    for (int column = first; column < table.width(); column++) {
      if (Numbers.isText(row.get(column)) && !Numbers.isText(table.sample().get(1).get(column))) {
        sheet.checkEncoding(row, row.get(column));
        throw new BadInputException(
            "%s has %s where a number belongs: write a plain number, leave a missing one empty, or"
                + " give --header-rows %d if the row is labels.",
            sheet.at(row), Messages.quote(row.get(column)), table.headerRows() + 1);
      }
    }
  }

  private Tensor fill(Decimal mark) {
    long[] dims =
        LongStream.concat(Arrays.stream(rows.dims()), Arrays.stream(columns.dims())).toArray();
    Cells.checkFits(sheet, dims);
    double[] values = new double[Math.toIntExact(Dims.size(columns.dims()))];
    Arrays.fill(values, Double.NaN);
    TensorBuilder builder = new TensorBuilder(ElementType.FLOAT64, false, dims);
    long places = first > 1 ? Dims.size(rows.dims()) : 0;
    for (long place = 0; place < places; place++) {
      builder.put(place * values.length, values, values.length);
    }
    long[] done = {0};
    table.forEach(
        row -> {
          if (done[0] == rows.count()) {
            throw sheet.changed();
          }
          for (int column = 0; column < columns.count(); column++) {
            if (columns.place(column) != GridSide.SKIPPED) {
              values[(int) columns.place(column)] = Numbers.parse(row.get(first + column), mark);
            }
          }
          long place = rows.place(done[0]++);
          if (place != GridSide.SKIPPED) {
            builder.put(place * values.length, values, values.length);
          }
        });
    if (done[0] < rows.count()) {
      throw sheet.changed();
    }
    return builder.build();
  }
}
