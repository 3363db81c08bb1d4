package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.file.Source;
import io.github.coreshape.tensor.ModeLabels;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Splits a text file into rows of trimmed cells, with quotes as in RFC 4180. This is the one place
 * that knows of encodings and line ends. Cells come in Unicode's normal form C.
 */
final class TextRows implements Closeable {
  /** The separator that stands for any run of spaces and tabs. */
  static final char BLANKS = ' ';

  private static final int MOST_CELL = 1 << 16;
  private static final int MOST_CELLS = 1 << 24;
  private static final int END = -1;

  /** Text with no character from here on is in normal form as it stands. */
  private static final int FIRST_ACCENT = 0x300;

  private final Source source;
  private final char separator;
  private final Reader reader;
  private final char[] buffer = new char[1 << 14];
  private final StringBuilder cell = new StringBuilder();
  private boolean accented;
  private int at;
  private int filled;
  private long line = 1;

  TextRows(Source source, char separator, ReadOptions options) throws IOException {
    this.source = source;
    this.separator = separator;
    reader = new InputStreamReader(source.open(), charset(source, options));
  }

  /** Bytes that are not of this encoding become U+FFFD, and are refused where they matter. */
  private static Charset charset(Source source, ReadOptions options) {
    String start = source.start();
    if (start.startsWith("\u00ef\u00bb\u00bf")) {
      return StandardCharsets.UTF_8;
    } else if (start.startsWith("\u00ff\u00fe\0\0") || start.startsWith("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32");
    } else if (start.startsWith("\u00ff\u00fe") || start.startsWith("\u00fe\u00ff")) {
      return StandardCharsets.UTF_16;
    } else if (options.encoding() != null) {
      return options.encoding();
    }
    // Digits and separators have a zero byte in UTF-16, and its place tells the byte order.
    int[] zeros = new int[2];
    IntStream.range(0, start.length())
        .filter(i -> start.charAt(i) == 0)
        .forEach(i -> zeros[i % 2]++);
    if (Math.abs(zeros[0] - zeros[1]) <= start.length() / 8) {
      return StandardCharsets.UTF_8;
    }
    return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
  }

  /** Returns the next row, which may be blank, or null at the end. */
  @Nullable SheetRow next() throws IOException {
    if (peek() == END) {
      return null;
    }
    long first = line;
    accented = false;
    List<String> cells = new ArrayList<>();
    do {
      skipBlanks();
      if (separator != BLANKS || !endsRow(peek())) {
        cells.add(peek() == '"' ? quoted() : plain());
      }
      if (cells.size() > MOST_CELLS) {
        throw tooLong(first, "a row of over " + Text.count(MOST_CELLS) + " cells");
      }
    } while (!endsRow(take()));
    return new SheetRow(first, cells);
  }

  private String plain() throws IOException {
    for (int c = peek(); !endsCell(c); c = peek()) {
      append(take(), line);
    }
    int length = cell.length();
    while (length > 0 && isBlank(cell.charAt(length - 1))) {
      length--;
    }
    String text = cell.substring(0, length);
    cell.setLength(0);
    return accented ? ModeLabels.normalized(text) : text;
  }

  private String quoted() throws IOException {
    long first = line;
    take();
    for (int c = take(); c != '"' || peek() == '"'; c = take()) {
      if (c == END) {
        throw new BadInputException(
            "Line %d of %s opens a quote that is never closed: close or remove it.", first, source);
      }
      append(c == '"' ? take() : c, first);
    }
    return plain().strip();
  }

  private void append(int c, long first) {
    if (c == 0) {
      throw new BadInputException(
          "%s is neither text nor in a known format: give .npy, NIfTI, .mat, HDF5, netCDF, an image or a table, or, if it is raw binary, give --dims and --dtype.",
          source);
    }
    if (cell.length() == MOST_CELL) {
      throw tooLong(first, "a cell of over " + Text.count(MOST_CELL) + " characters");
    }
    accented |= c >= FIRST_ACCENT;
    cell.append((char) c);
  }

  private BadInputException tooLong(long first, String what) {
    return new BadInputException(
        "Line %d of %s has %s: check its separators and quotes.", first, source, what);
  }

  private void skipBlanks() throws IOException {
    while (isBlank(peek()) && (separator == BLANKS || peek() != separator)) {
      take();
    }
  }

  /** Counts in no-break and zero-width spaces, a byte-order mark and the end mark of DOS. */
  private static boolean isBlank(int c) {
    return c == ' '
        || c == '\t'
        || c == 0x1a
        || (c > 0x7f && (Character.isSpaceChar(c) || c == 0x200b || c == 0xfeff));
  }

  private boolean endsCell(int c) {
    return c == separator || endsRow(c) || (separator == BLANKS && c == '\t');
  }

  private static boolean endsRow(int c) {
    return c == '\n' || c == '\r' || c == END;
  }

  /** Takes a character. Each of LF, CRLF and CR comes out as one LF. */
  private int take() throws IOException {
    int c = peek();
    if (c != END) {
      at++;
    }
    if (c == '\r' && peek() == '\n') {
      at++;
    }
    if (c == '\r' || c == '\n') {
      line++;
      return '\n';
    }
    return c;
  }

  private int peek() throws IOException {
    if (at == filled) {
      filled = Math.max(0, reader.read(buffer));
      at = 0;
    }
    return at < filled ? buffer[at] : END;
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
