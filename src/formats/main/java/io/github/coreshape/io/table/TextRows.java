package io.github.coreshape.io.table;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Source;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;

/** Has univocity split the lines of a text file. Cells come trimmed, in Unicode's normal form C. */
final class TextRows {
  /** The separator that stands for any run of spaces and tabs. */
  static final char BLANKS = ' ';

  /** A quote that is still open after so many lines is taken for a slip. */
  private static final int MOST_QUOTED_LINES = 100;

  /** Counts in no-break and zero-width spaces, and a byte-order mark. */
  private static final Pattern PADDING =
      Pattern.compile("^[\\p{Z}\u200b\ufeff]++|(?<!\\p{Z})[\\p{Z}\u200b\ufeff]++$");

  /** A Markdown fence, or a # but not as #DIV/0! has it. */
  private static final Pattern COMMENT = Pattern.compile("\\s*+(```|#(?![A-Z/0]++[!?]|N/A))");

  private final Source source;
  private final char separator;
  private final ReadOptions options;
  private final CsvParserSettings settings = new CsvParserSettings();
  private CsvParser parser;

  TextRows(Source source, char separator, ReadOptions options) throws IOException {
    if (source.startOfText(options.encoding()).contains("\0")) {
      throw new BadInputException(
          "%s is neither text nor in a known format: if it is raw binary, describe it, as in --dims 100x200x30 --dtype float32, and if it is text without a byte-order mark, give --encoding UTF-16LE or --encoding UTF-16BE.",
          source);
    }
    this.source = source;
    this.separator = separator;
    this.options = options;
    settings.getFormat().setDelimiter(separator);
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setEmptyValue("");
    settings.setNullValue(separator == BLANKS ? null : "");
    settings.trimQuotedValues(true);
    settings.setMaxCharsPerColumn(-1);
    settings.setReadInputOnSeparateThread(false);
    parser = new CsvParser(settings);
  }

  Sheet sheet() {
    List<SheetRow> head = first(Sheet.HEAD_CELLS);
    if (head.isEmpty()) {
      throw new BadInputException("%s is empty but for blanks: save it again.", source);
    }
    return new Sheet(
        source.toString(), options, separator, head, visitor -> forEach(() -> true, visitor));
  }

  /** Returns the first rows that are not empty, with about so many cells. */
  List<SheetRow> first(int mostCells) {
    List<SheetRow> rows = new ArrayList<>();
    long[] cells = {0};
    forEach(
        () -> cells[0] < (rows.size() < Sheet.HEAD_ROWS ? 10 * Sheet.HEAD_CELLS : mostCells),
        row -> {
          if (row.width() > 0) {
            rows.add(row);
            cells[0] += row.cells().size();
          }
        });
    return rows;
  }

  /** Visits the rows while more are wanted. A blank line is none, but ",," is. */
  private void forEach(BooleanSupplier wanted, Consumer<SheetRow> visitor) {
    try (Progress progress = Progress.of("Reading", 0);
        BufferedReader in = source.text(options.encoding())) {
      long line = 0;
      for (String text = in.readLine();
          text != null && wanted.getAsBoolean();
          text = in.readLine()) {
        long first = ++line;
        while (endsInQuotes(text)) {
          String more = in.readLine();
          if (more == null || ++line - first > MOST_QUOTED_LINES) {
            throw new BadInputException(
                "Line %d of %s opens a quote that is never closed: close or remove it.",
                first, source);
          }
          text += "\n" + more;
        }
        boolean comment =
            (text.contains("#") || text.contains("`")) && COMMENT.matcher(text).lookingAt();
        SheetRow row = new SheetRow(first, split(text), comment);
        if (row.cells().size() > 1 || row.width() > 0 || text.contains("\"")) {
          visitor.accept(row);
        }
      }
      progress.step();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** An odd quote may also stand within a cell, as in 5" disk. Then a next cell stays apart. */
  private boolean endsInQuotes(String text) {
    if (text.indexOf('"') < 0 || StringUtils.countMatches(text, '"') % 2 == 0) {
      return false;
    }
    List<String> cells = split(text + separator + "next");
    return !cells.get(cells.size() - 1).equals("next");
  }

  private List<String> split(String text) {
    String line = separator == BLANKS ? text.replace('\t', BLANKS) : text;
    int cells =
        line.length() < settings.getMaxColumns() - 1
            ? 0
            : StringUtils.countMatches(line, separator) + 1;
    if (cells >= settings.getMaxColumns()) {
      settings.setMaxColumns(2 * cells);
      parser = new CsvParser(settings);
    }
    // Without an end to the line, univocity would end each with an exception, which is slow.
    String[] parsed = Objects.requireNonNullElse(parser.parseLine(line + "\n"), new String[0]);
    if (separator == BLANKS) {
      parsed = ArrayUtils.removeAllOccurrences(parsed, null);
    }
    boolean ascii = line.getBytes(StandardCharsets.UTF_8).length == line.length();
    for (int n = 0; !ascii && n < parsed.length; n++) {
      parsed[n] = Text.normalized(PADDING.matcher(parsed[n]).replaceAll(""));
    }
    return Arrays.asList(parsed);
  }
}
