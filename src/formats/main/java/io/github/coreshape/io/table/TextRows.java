package io.github.coreshape.io.table;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.tensor.ModeLabels;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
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

  private final char separator;
  private CsvParser parser;
  private long mostCells = 1 << 10;

  private TextRows(char separator) {
    this.separator = separator;
    parser = parser();
  }

  /** Visits the rows until the visitor returns false. A blank line is none, but ",," is. */
  static void forEach(
      Source source, char separator, ReadOptions options, Predicate<SheetRow> visitor) {
    TextRows splitter = new TextRows(separator);
    try (BufferedReader in = source.text(options.encoding())) {
      long line = 0;
      for (String text = in.readLine(); text != null; text = in.readLine()) {
        long first = ++line;
        while (splitter.endsInQuotes(text)) {
          String more = in.readLine();
          if (more == null || ++line - first > MOST_QUOTED_LINES) {
            throw new BadInputException(
                "Line %d of %s opens a quote that is never closed: close or remove it.",
                first, source);
          }
          text += "\n" + more;
        }
        SheetRow row = new SheetRow(first, splitter.split(text), isComment(text.stripLeading()));
        boolean blank = row.width() == 0 && row.cells().size() < 2 && !text.contains("\"");
        if (!blank && !visitor.test(row)) {
          return;
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Tells whether a line is a Markdown fence, or starts with # but not as #DIV/0! does. */
  private static boolean isComment(String line) {
    return line.startsWith("```")
        || (line.startsWith("#") && !line.matches("(?s)#([A-Z/0]++[!?]|N/A).*"));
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
    int count = line.length() < mostCells ? 0 : StringUtils.countMatches(line, separator);
    if (count >= mostCells) {
      mostCells = 2L * count;
      parser = parser();
    }
    // Without an end to the line, univocity would end each with an exception, which is slow.
    String[] parsed = Objects.requireNonNullElse(parser.parseLine(line + "\n"), new String[0]);
    if (separator == BLANKS) {
      parsed = ArrayUtils.removeAllOccurrences(parsed, null);
    }
    boolean ascii = line.getBytes(StandardCharsets.UTF_8).length == line.length();
    for (int n = 0; !ascii && n < parsed.length; n++) {
      parsed[n] = ModeLabels.normalized(PADDING.matcher(parsed[n]).replaceAll(""));
    }
    return Arrays.asList(parsed);
  }

  private CsvParser parser() {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(separator);
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setEmptyValue("");
    settings.setNullValue(separator == BLANKS ? null : "");
    settings.trimQuotedValues(true);
    settings.setMaxCharsPerColumn(-1);
    settings.setMaxColumns(Math.toIntExact(mostCells + 1));
    settings.setReadInputOnSeparateThread(false);
    return new CsvParser(settings);
  }
}
