package io.github.coreshape.io.table;

import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.ModeLabels;
import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.io.function.Uncheck;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Writes tables as UTF-8 CSV, with numbers in full and text that no spreadsheet will run. */
public final class CsvFiles {
  /** What a spreadsheet takes for the start of a formula, and the same after apostrophes. */
  private static final Pattern FORMULA = Pattern.compile("^'*+(\\s*+[=+\\-@]|[\t\r])");

  private static final Pattern NUMBER = Pattern.compile("[+-]?\\d++(\\.\\d++)?([eE][+-]?\\d++)?");
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\t\r\n]|^[\\s#]|\\s$");
  private static final String VALUE = "value";

  private CsvFiles() {}

  /** Writes the table atomically. Text such as {@code =1+1} gets an apostrophe before it. */
  public static void write(Table table, Path file) {
    write(
        file,
        table.columnNames(),
        sink ->
            IntStream.range(0, table.rowCount())
                .forEach(
                    row ->
                        sink.accept(
                            table.columns().stream().map(column -> cell(column, row)).toList())));
  }

  private static void write(Path file, List<String> header, Consumer<Consumer<List<String>>> rows) {
    AtomicFiles.write(
        file,
        out -> {
          try (Writer writer =
              new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8))) {
            Consumer<List<String>> sink =
                cells -> Uncheck.run(() -> writer.write(String.join(",", cells) + "\n"));
            sink.accept(header.stream().map(CsvFiles::text).toList());
            rows.accept(sink);
          }
        });
  }

  /**
   * Writes a row for each entry: a label for each mode, and the value.
   *
   * @param runs hands over the entries, last index fastest
   */
  public static void writeLongForm(
      ModeLabels labels,
      long[] dims,
      ElementType type,
      Consumer<ObjIntConsumer<double[]>> runs,
      Path file) {
    int order = labels.names().size();
    List<String> header = new ArrayList<>();
    for (String name : labels.names()) {
      // A reader must be able to tell the columns apart, and to find the values by their name.
      boolean taken = name.isBlank() || name.equalsIgnoreCase(VALUE) || header.contains(name);
      header.add(taken ? (name + " mode " + header.size()).strip() : name);
    }
    header.add(VALUE);
    long[] index = new long[order];
    String[] cells = new String[order + 1];
    Arrays.setAll(cells, mode -> mode < order ? text(labels.label(mode, 0)) : "");
    write(
        file,
        header,
        sink ->
            runs.accept(
                (values, count) -> {
                  for (int i = 0; i < count; i++) {
                    cells[order] = spelled(values[i], type);
                    sink.accept(Arrays.asList(cells));
                    boolean carries = true;
                    for (int mode = order - 1; carries && mode >= 0; mode--) {
                      index[mode] = (index[mode] + 1) % dims[mode];
                      cells[mode] = text(labels.label(mode, index[mode]));
                      carries = index[mode] == 0;
                    }
                  }
                }));
  }

  /** Gives a value the digits of its type, so that an integer has no fraction. */
  private static String spelled(double value, ElementType type) {
    return switch (type) {
      case FLOAT64 -> Double.toString(value);
      case FLOAT32, FLOAT16 -> Float.toString((float) value);
      default -> new BigDecimal(value).toPlainString();
    };
  }

  private static String cell(Column<?> column, int row) {
    if (column.isMissing(row)) {
      return "";
    }
    String value = String.valueOf(column.get(row));
    return column instanceof NumericColumn<?> ? value : text(value);
  }

  private static String text(String text) {
    String safe = needsApostrophe(text) ? "'" + text : text;
    return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
  }

  private static boolean needsApostrophe(String text) {
    return FORMULA.matcher(text).find() && !NUMBER.matcher(text).matches();
  }

  /**
   * Returns the text that a cell stands for: the apostrophe that guards a formula is no part of it.
   */
  static String unescaped(String cell) {
    return cell.startsWith("'") && needsApostrophe(cell.substring(1)) ? cell.substring(1) : cell;
  }
}
