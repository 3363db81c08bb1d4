package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Aggregate;
import io.github.coreshape.io.ReadOptions.Decimal;
import io.github.coreshape.io.ReadOptions.EmptyRows;
import io.github.coreshape.io.array.Recoding;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** The way in to this package: tensors from text files and Tablesaw tables. */
public final class TextTables {
  private TextTables() {}

  /** Reads a table in long or wide form, or a .tns file. */
  public static Tensor read(Source source, ReadOptions options) throws IOException {
    Tensor x =
        Tns.recognizes(source, options)
            ? new Tns(new TextRows(source, TextRows.BLANKS, options).sheet()).read()
            : SheetForms.read(TextSheet.of(source, options));
    return withMissingValues(x, options);
  }

  /** Reads a Tablesaw table by the rules for a file. */
  public static Tensor read(Table table, ReadOptions given) {
    if (table.columnCount() == 0 || table.rowCount() == 0) {
      throw new BadInputException("The table is empty: give one with columns and rows.");
    } else if (given.headerRows() != null && given.headerRows() != 1) {
      throw new BadInputException(
          "A table has one header row, the names of its columns: leave that option out.");
    }
    EmptyRows empty = Objects.requireNonNullElse(given.choice(EmptyRows.class), EmptyRows.MISSING);
    ReadOptions options =
        given
            .encoding(StandardCharsets.UTF_8)
            .decimal(Decimal.POINT)
            .headerRows(1)
            .emptyRows(empty);
    List<SheetRow> head =
        rows(table).limit(Sheet.HEAD_ROWS + Sheet.HEAD_CELLS / table.columnCount()).toList();
    Sheet sheet =
        new Sheet(Sheet.TABLE, options, ',', head, visitor -> rows(table).forEach(visitor));
    return withMissingValues(SheetForms.read(sheet), options);
  }

  /** Joined rows have lost theirs in {@link CellAccumulator}, and their sum is no mark. */
  private static Tensor withMissingValues(Tensor x, ReadOptions options) {
    return options.choice(Aggregate.class) == null ? Recoding.hideMissing(x, options) : x;
  }

  /** Returns the names of the columns as row -1, and then the rows. */
  private static Stream<SheetRow> rows(Table table) {
    return IntStream.range(-1, table.rowCount())
        .peek(row -> Progress.check())
        .mapToObj(
            row -> new SheetRow(row, table.columns().stream().map(one -> cell(one, row)).toList()));
  }

  private static String cell(Column<?> column, int row) {
    if (row < 0) {
      return Text.normalized(column.name());
    }
    String text = column.isMissing(row) ? "" : String.valueOf(column.get(row)).strip();
    boolean whole =
        column instanceof NumericColumn<?> && text.contains(".") && Numbers.isWhole(text);
    return whole ? new BigDecimal(text).toBigInteger().toString() : Text.normalized(text);
  }
}
