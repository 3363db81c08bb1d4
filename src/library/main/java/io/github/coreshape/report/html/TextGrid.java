package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.IntPredicate;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Texts in rows and columns, as an HTML table and as lined-up plain text. */
final class TextGrid {
  /** A cell with more characters may take several lines. */
  private static final int LONG_TEXT = 30;

  private final List<List<String>> head = new ArrayList<>();
  private final List<List<String>> body = new ArrayList<>();
  private final int labelColumns;
  private final IntPredicate isText;

  /**
   * Starts an empty grid.
   *
   * @param labelColumns how many columns at the left name their rows
   * @param isText which of the others are set flush left, unlike numbers
   */
  TextGrid(int labelColumns, IntPredicate isText) {
    this.labelColumns = labelColumns;
    this.isText = column -> column < labelColumns || isText.test(column);
  }

  TextGrid head(List<String> cells) {
    head.add(cells);
    return this;
  }

  TextGrid row(String... cells) {
    body.add(List.of(cells));
    return this;
  }

  /** Adds so many rows. Of more than {@code most}, a quarter of that is shown at each end. */
  TextGrid rows(long count, int most, LongFunction<List<String>> row) {
    int width = count == 0 ? 0 : row.apply(0).size();
    body.addAll(ends(count, most, most / 4, row, Collections.nCopies(width, "⋮")));
    return this;
  }

  /** Lists all items if there are at most so many, and else some at each end around a gap. */
  static <T> List<T> ends(long count, int most, int each, LongFunction<T> item, T gap) {
    return count <= most
        ? LongStream.range(0, count).mapToObj(item).toList()
        : LongStream.rangeClosed(0, 2L * each)
            .mapToObj(i -> i == each ? gap : item.apply(i < each ? i : count - 1 - 2L * each + i))
            .toList();
  }

  /** Spells a value to so many digits, or with its whole part in full. */
  static String number(double value, int digits) {
    boolean whole = Math.abs(value) >= 1e4 && Math.abs(value) < 1e12;
    return whole ? Long.toString(Math.round(value)) : Text.number(value, digits);
  }

  static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  String html() {
    String top = head.isEmpty() ? "" : "<thead>" + rows(head, true) + "</thead>";
    return "<table style=\"margin-left:0\">%s<tbody>%s</tbody></table>"
        .formatted(top, rows(body, false));
  }

  private String rows(List<List<String>> rows, boolean inHead) {
    StringBuilder html = new StringBuilder();
    for (List<String> row : rows) {
      html.append("<tr>");
      for (int column = 0; column < row.size(); column++) {
        String text = row.get(column);
        // Long names may break at an underscore, but short values such as rre-greedy stay whole.
        boolean wraps = (inHead && labelColumns == 0) || text.length() > LONG_TEXT;
        String tag = inHead || column < labelColumns ? "th" : "td";
        String style =
            (isText.test(column) ? "left" : "right") + (wraps ? "" : ";white-space:nowrap");
        String cell = Html.escape(text).replace("_", wraps ? "_<wbr>" : "_");
        html.append("<%s style=\"text-align:%s\">%s</%1$s>".formatted(tag, style, cell));
      }
      html.append("</tr>");
    }
    return html.toString();
  }

  String text() {
    List<List<String>> rows = joined(head, body);
    Map<Integer, Integer> widths = new HashMap<>();
    for (List<String> row : rows) {
      IntStream.range(0, row.size()).forEach(i -> widths.merge(i, row.get(i).length(), Math::max));
    }
    StringJoiner lines = new StringJoiner("\n");
    for (List<String> row : rows) {
      StringJoiner line = new StringJoiner("  ");
      for (int i = 0; i < row.size(); i++) {
        String space = " ".repeat(widths.getOrDefault(i, 0) - row.get(i).length());
        line.add(isText.test(i) ? row.get(i) + space : space + row.get(i));
      }
      lines.add(Text.printable(line.toString()).stripTrailing());
    }
    return lines.toString();
  }
}
