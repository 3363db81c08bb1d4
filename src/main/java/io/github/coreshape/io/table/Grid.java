package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.file.Messages;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.TensorBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A table whose cells are a matrix, perhaps with labels above and before them. */
final class Grid {
  private Grid() {}

  /** Reads the matrix. One bare column of numbers is a vector. */
  static Tensor read(SheetColumns table, boolean rowLabels) {
    Sheet sheet = table.sheet();
    int first = rowLabels ? 1 : 0;
    int width = table.width() - first;
    if (width < 1) {
      throw new BadInputException(
          "%s has only a column of text, from %s on: give a table of numbers, with commas,"
              + " semicolons or tabs between its cells.",
          sheet.name(), Messages.quote(table.sample().get(0).get(0)));
    }
    Numbers numbers = new Numbers(sheet);
    List<String> labels = new ArrayList<>();
    long[] rows = {0};
    table.forEach(
        row -> {
          for (int column = first; column < table.width(); column++) {
            numbers.see(row, column);
          }
          if (rowLabels) {
            sheet.checkEncoding(row, row.get(0));
            labels.add(row.get(0));
          }
          rows[0]++;
        });
    Tensor matrix = fill(table, first, rows[0], numbers.mark());
    if (!rowLabels && sheet.emptyRow() > 0) {
      sheet
          .options()
          .note(
              "Line %d of %s has only empty cells and was skipped: write NaN in them if it is a row of missing values.",
              sheet.emptyRow(), sheet.name());
    }
    if (!table.hasHeader() && !rowLabels) {
      return width == 1 ? matrix.viewAs(rows[0]) : matrix;
    }
    List<String> names =
        table.hasHeader() ? table.names().subList(first, table.width()) : List.of();
    names.forEach(name -> sheet.checkEncoding(sheet.head().get(0), name));
    table.noteTotals(labels);
    table.noteTotals(names);
    String rowMode = rowLabels ? table.modeName(0) : "mode 0";
    return matrix.withLabels(new ModeLabels(List.of(rowMode, "mode 1"), List.of(labels, names)));
  }

  private static Tensor fill(SheetColumns table, int first, long rows, Decimal mark) {
    double[] values = new double[table.width() - first];
    TensorBuilder builder = new TensorBuilder(ElementType.FLOAT64, false, rows, values.length);
    long[] done = {0};
    table.forEach(
        row -> {
          if (done[0] == rows) {
            throw table.sheet().changed();
          }
          Arrays.setAll(values, column -> Numbers.parse(row.get(first + column), mark));
          builder.put(done[0]++ * values.length, values, values.length);
        });
    if (done[0] < rows) {
      throw table.sheet().changed();
    }
    return builder.build();
  }
}
