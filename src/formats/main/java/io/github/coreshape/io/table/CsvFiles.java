package io.github.coreshape.io.table;

import io.github.coreshape.io.file.AtomicFiles;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.ModeLabels;
import java.io.OutputStream;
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
    AtomicFiles.write(
        file,
        out -> {
          line(out, texts(table.columnNames()));
          IntStream.range(0, table.rowCount())
              .forEach(
                  row -> line(out, table.columns().stream().map(one -> cell(one, row)).toList()));
        });
  }

  /** Writes a row for each entry, the last index fastest: a label for each mode, and the value. */
  public static void writeLongForm(
      ModeLabels labels,
      long[] dims,
      ElementType type,
      Consumer<ObjIntConsumer<double[]>> runs,
      Path file) {
    List<String> header = new ArrayList<>();
    for (String name : labels.names()) {
      // A reader must be able to tell the columns apart, and to find the values by their name.
      boolean taken = name.isBlank() || name.equalsIgnoreCase(VALUE) || header.contains(name);
      header.add(taken ? (name + " mode " + header.size()).strip() : name);
    }
    header.add(VALUE);
    ModeLabels safe =
        new ModeLabels(labels.names(), labels.labels().stream().map(CsvFiles::texts).toList());
    String[] cells = new String[dims.length + 1];
    long[] position = {0};
    AtomicFiles.write(
        file,
        out -> {
          line(out, texts(header));
          runs.accept(
              (values, count) -> {
                for (int i = 0; i < count; i++) {
                  long[] index = Dims.index(dims, position[0]++);
                  String value = spelled(values[i], type);
                  Arrays.setAll(
                      cells, mode -> mode < dims.length ? safe.label(mode, index[mode]) : value);
                  line(out, Arrays.asList(cells));
                }
              });
        });
  }

  private static void line(OutputStream out, List<String> cells) {
    Uncheck.run(() -> out.write((String.join(",", cells) + "\n").getBytes(StandardCharsets.UTF_8)));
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
    String value = column.isMissing(row) ? "" : String.valueOf(column.get(row));
    return column instanceof NumericColumn<?> ? value : text(value);
  }

  private static List<String> texts(List<String> texts) {
    return texts.stream().map(CsvFiles::text).toList();
  }

  private static String text(String text) {
    String safe = needsApostrophe(text) ? "'" + text : text;
    return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
  }

  private static boolean needsApostrophe(String text) {
    return FORMULA.matcher(text).find() && !NUMBER.matcher(text).matches();
  }

  /** Returns the text that a cell stands for, without an apostrophe that guards a formula. */
  static String unescaped(String cell) {
    return cell.startsWith("'") && needsApostrophe(cell.substring(1)) ? cell.substring(1) : cell;
  }
}
