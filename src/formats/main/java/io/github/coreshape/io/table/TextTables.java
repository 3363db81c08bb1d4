package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.array.MissingValues;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.tensor.Tensor;
import java.io.IOException;
import tech.tablesaw.api.Table;

/** The way in to this package: tensors from text files and Tablesaw tables. */
public final class TextTables {
  private TextTables() {}

  /** Reads a table in long or wide form, or a .tns file. */
  public static Tensor read(Source source, ReadOptions options) throws IOException {
    TextSheet text = new TextSheet(source, options);
    Tensor x =
        Tns.recognizes(source, options)
            ? new Tns(text.words()).read()
            : SheetForms.read(text.table());
    return withMissingValues(x, options);
  }

  /** Reads a Tablesaw table by the rules for a file. */
  public static Tensor read(Table table, ReadOptions options) {
    if (table.columnCount() == 0 || table.rowCount() == 0) {
      throw new BadInputException("The table is empty: give one with columns and rows.");
    } else if (options.headerRows() != null && options.headerRows() != 1) {
      throw new BadInputException(
          "A table has one header row, the names of its columns: leave that option out.");
    }

    return withMissingValues(SheetForms.read(Sheet.of(table, options)), options);
  }

  /** Joined rows have lost theirs in {@link Cells}, and what they add up to is no mark. */
  private static Tensor withMissingValues(Tensor x, ReadOptions options) {
    return options.aggregate() == null ? MissingValues.hide(x, options) : x;
  }
}
