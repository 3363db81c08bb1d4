package io.github.coreshape.report.html;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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

  /** Starts a list of names, each with a text. */
  static TextGrid facts() {
    return new TextGrid(1, column -> true);
  }

  TextGrid head(List<String> cells) {
    head.add(cells);
    return this;
  }

  TextGrid row(List<String> cells) {
    body.add(cells);
    return this;
  }

  TextGrid row(String... cells) {
    return row(List.of(cells));
  }

  String html() {
    return "<table style=\"margin-left:0\">"
        + (head.isEmpty() ? "" : "<thead>" + rows(head, true) + "</thead>")
        + "<tbody>"
        + rows(body, false)
        + "</tbody></table>";
  }

  private String rows(List<List<String>> rows, boolean inHead) {
    StringBuilder html = new StringBuilder();
    for (List<String> row : rows) {
      html.append("<tr>");
      for (int column = 0; column < row.size(); column++) {
        String text = row.get(column);
        // Long names may break at an underscore, but short values such as rre-greedy stay whole.
        boolean wraps = (inHead && labelColumns == 0) || text.length() > LONG_TEXT;
        html.append(
            "<%s style=\"text-align:%s%s\">%s</%1$s>"
                .formatted(
                    inHead || column < labelColumns ? "th" : "td",
                    isText.test(column) ? "left" : "right",
                    wraps ? "" : ";white-space:nowrap",
                    wraps ? Html.escape(text).replace("_", "_<wbr>") : Html.escape(text)));
      }
      html.append("</tr>");
    }
    return html.toString();
  }

  String text() {
    List<List<String>> rows = Stream.concat(head.stream(), body.stream()).toList();
    int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    for (List<String> row : rows) {
      IntStream.range(0, row.size())
          .forEach(i -> widths[i] = Math.max(widths[i], row.get(i).length()));
    }
    return rows.stream()
        .map(
            row ->
                IntStream.range(0, row.size())
                    .mapToObj(i -> padded(row.get(i), widths[i], isText.test(i)))
                    .collect(Collectors.joining("  "))
                    .stripTrailing())
        .collect(Collectors.joining("\n"));
  }

  private static String padded(String text, int width, boolean left) {
    String space = " ".repeat(width - text.length());
    return left ? Html.printable(text) + space : space + Html.printable(text);
  }
}
