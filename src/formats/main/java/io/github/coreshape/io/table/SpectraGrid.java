package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Messages;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Spectra with a column or a row for each mode. */
final class SpectraGrid {
  private final SpectraTable table;
  private final Sheet sheet;
  private final List<SheetRow> rows;
  private final List<String> header;

  SpectraGrid(SpectraTable table) {
    this.table = table;
    sheet = table.sheet;
    rows = table.rows;
    header = table.header;
  }

  /** Reads a column for each mode or, if there is no header and only that fits, a row for each. */
  Sequences read() {
    boolean labelled =
        header.isEmpty()
            ? Numbers.isText(rows.get(0).get(0))
            : table.isNamed(0, SpectraTable.INDEX + "|" + SpectraTable.UNNAMED);
    int first = labelled ? 1 : 0;
    int width =
        header.isEmpty() ? rows.stream().mapToInt(SheetRow::width).max().orElse(0) : header.size();
    Numbers numbers = new Numbers(sheet);
    for (SheetRow row : rows) {
      table.checkWidth(row, width);
      IntStream.range(first, row.width()).forEach(column -> numbers.see(row, column));
    }
    if (width <= first || (long) width * rows.size() > SpectraTable.MOST_VALUES) {
      throw new BadInputException(
          "%s is no table of spectra: give the columns mode,index,value.", sheet.name());
    }
    Decimal mark = numbers.mark();
    double[][] byColumn =
        modeColumns(first, width).stream()
            .map(n -> sequence(rows.stream().map(row -> row.get(n)), mark))
            .toArray(double[][]::new);
    double[][] byRow =
        rows.stream()
            .map(row -> sequence(row.cells().stream().skip(first), mark))
            .toArray(double[][]::new);
    if (header.isEmpty()
        && !labelled
        && falls(byColumn)
        && falls(byRow)
        && !Arrays.deepEquals(byColumn, byRow)) {
      throw new BadInputException(
          "The modes in %s may be its rows or its columns: put a name above each column, or before each row.",
          sheet.name());
    }
    double[][] sequences =
        header.isEmpty() && (labelled || (falls(byRow) && !falls(byColumn))) ? byRow : byColumn;
    if (!header.isEmpty()) {
      modeColumns(first, width).forEach(n -> table.modeNames.add(Messages.quote(header.get(n))));
    } else if (labelled) {
      rows.forEach(row -> table.modeNames.add(Messages.quote(row.get(0))));
    }
    return new Sequences(
        Arrays.stream(sequences).mapToLong(values -> values.length).toArray(), sequences);
  }

  /** Returns the columns in their order, or in that of their numbers if all are called mode N. */
  private List<Integer> modeColumns(int first, int width) {
    List<Integer> columns = IntStream.range(first, width).boxed().toList();
    if (header.isEmpty()
        || !columns.stream().allMatch(n -> table.isNamed(n, "mode[ _-]?\\d{1,9}"))) {
      return columns;
    }
    return columns.stream()
        .sorted(Comparator.comparingInt(n -> Integer.parseInt(header.get(n).replaceAll("\\D", ""))))
        .toList();
  }

  /** Parses cells up to the last that is not missing. */
  private static double[] sequence(Stream<String> cells, Decimal mark) {
    double[] values = cells.mapToDouble(cell -> Numbers.parse(cell, mark)).toArray();
    int length = values.length;
    while (length > 0 && Double.isNaN(values[length - 1])) {
      length--;
    }
    return Arrays.copyOf(values, length);
  }

  private static boolean falls(double[][] sequences) {
    return Arrays.stream(sequences)
        .allMatch(
            values -> IntStream.range(1, values.length).allMatch(i -> values[i] <= values[i - 1]));
  }
}
