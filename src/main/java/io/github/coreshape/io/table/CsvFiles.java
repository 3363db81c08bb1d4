package io.github.coreshape.io.table;

import io.github.coreshape.base.Internal;
import io.github.coreshape.io.file.AtomicFiles;
import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Writes tables as UTF-8 CSV, with numbers in full and text that no spreadsheet will run. */
@Internal
public final class CsvFiles {
  /** What a spreadsheet takes for the start of a formula. */
  private static final Pattern FORMULA = Pattern.compile("^\\s*+[=+\\-@]|^[\t\r]");

  private static final Pattern NUMBER = Pattern.compile("[+-]?\\d++(\\.\\d++)?([eE][+-]?\\d++)?");
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\t\r\n]|^[\\s#]|\\s$");

  private CsvFiles() {}

  /** Writes the table atomically. Text such as {@code =1+1} gets an apostrophe before it. */
  public static void write(Table table, Path file) {
    AtomicFiles.write(
        file,
        out -> {
          Writer writer = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
          writer.write(line(table.columnNames().stream().map(CsvFiles::text)));
          for (int row = 0; row < table.rowCount(); row++) {
            int at = row;
            writer.write(line(table.columns().stream().map(column -> cell(column, at))));
          }
          writer.flush();
        });
  }

  private static String line(Stream<String> cells) {
    return cells.collect(Collectors.joining(",", "", "\n"));
  }

  private static String cell(Column<?> column, int row) {
    if (column.isMissing(row)) {
      return "";
    }
    String value = String.valueOf(column.get(row));
    return column instanceof NumericColumn<?> ? value : text(value);
  }

  private static String text(String text) {
    boolean formula = FORMULA.matcher(text).find() && !NUMBER.matcher(text).matches();
    String safe = formula ? "'" + text : text;
    return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
  }
}
