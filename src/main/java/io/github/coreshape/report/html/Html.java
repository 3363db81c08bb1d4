package io.github.coreshape.report.html;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.ColumnNames;
import io.github.coreshape.report.Picture;
import io.github.coreshape.report.Tables;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tree.Tree;
import io.github.coreshape.tucker.Fit;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/** Tables, fits and trees as HTML fragments that take their colours from the page around them. */
@Internal
public final class Html {
  private static final int MOST_ROWS = 40;
  private static final int MOST_COLUMNS = 40;
  private static final int LONG_TEXT = 30;
  private static final Pattern RRE = Pattern.compile("(?i)(?<![a-z])rre(?![a-z-])");
  private static final String SQUARED = "RRE is the squared relative error, ‖X − X̂‖² / ‖X‖².";

  private Html() {}

  /** Returns a table, of a long one only the first and last rows. */
  public static String of(Table table) {
    return table(table, MOST_ROWS);
  }

  /** Returns a fit: its verdict, its figures, its notes, and the fits that it beat. */
  public static String of(Fit fit) {
    long[] dims = fit.dims();
    String modes = String.join(", ", fit.labels().names());
    String facts =
        fact("tensor", Text.dims(dims) + " (" + modes + ")")
            + fact("format", fit.formatInWords())
            + fact(
                "ranks",
                fit.shape()
                    + (fit.solver().equals(Fit.GIVEN_SHAPE)
                        ? ", as given"
                        : ", chosen by " + fit.solver()))
            + fact(
                "numbers stored",
                Text.count(fit.parameters())
                    + ", "
                    + Text.number(100 / fit.compression())
                    + "% of the tensor")
            + fact("compression", Text.number(fit.compression()) + "x");
    return "<div><p><b>%s.</b></p><table style=\"margin-left:0\">%s</table>%s%s%s</div>"
        .formatted(
            escape(fit.verdict()),
            facts,
            fit.format().equals(Fit.TUCKER)
                ? ""
                : TreeDrawing.svg(fit.decomposition(), fit.labels().names()),
            fit.notes().stream()
                .map(note -> "<p>" + escape(note) + "</p>")
                .collect(Collectors.joining()),
            fit.candidates().isEmpty()
                ? footnote(SQUARED)
                : of(Tables.fits(fit.candidates()).setName("The formats that competed")));
  }

  /** Returns the drawing of a tree. */
  public static String of(Tree tree) {
    return TreeDrawing.svg(tree);
  }

  /** Returns the drawing of a decomposition, with its ranks on the edges. */
  public static String of(Decomposition decomposition) {
    return TreeDrawing.svg(decomposition);
  }

  /** Returns a picture as an image, which a notebook shows even before it is trusted. */
  public static String of(Picture picture) {
    return "<img alt=\"%s\" style=\"max-width:100%%\" src=\"data:image/svg+xml;base64,%s\">"
        .formatted(
            escapeTags(picture.description()).replace("\"", "&quot;"),
            Base64.getEncoder().encodeToString(picture.svg().getBytes(StandardCharsets.UTF_8)));
  }

  static String table(Table table, int mostRows) {
    List<Column<?>> columns = table.columns().stream().limit(MOST_COLUMNS).toList();
    StringBuilder html = new StringBuilder("<div style=\"overflow-x:auto\">");
    if (!Objects.toString(table.name(), "").isBlank()) {
      html.append("<p><b>").append(escape(table.name())).append("</b></p>");
    }
    html.append("<table style=\"margin-left:0\"><thead><tr>");
    columns.forEach(column -> html.append(cell("th", column, column.name())));
    html.append("</tr></thead><tbody>");
    int count = table.rowCount();
    boolean cut = count > mostRows;
    appendRows(html, columns, 0, cut ? mostRows / 4 : count);
    if (cut) {
      html.append("<tr>");
      columns.forEach(column -> html.append(cell("td", column, "⋮")));
      html.append("</tr>");
      appendRows(html, columns, count - mostRows / 4, count);
    }
    String size =
        cut || columns.size() < table.columnCount()
            ? Text.count(count) + " rows and " + table.columnCount() + " columns in all. "
            : "";
    boolean hasRre = columns.stream().anyMatch(column -> RRE.matcher(column.name()).find());
    return html + "</tbody></table>" + footnote(size + (hasRre ? SQUARED : "")) + "</div>";
  }

  private static void appendRows(StringBuilder html, List<Column<?>> columns, int from, int to) {
    IntStream.range(from, to)
        .forEach(
            row -> {
              html.append("<tr>");
              columns.forEach(column -> html.append(cell("td", column, text(column, row))));
              html.append("</tr>");
            });
  }

  private static String cell(String tag, Column<?> column, String text) {
    String side = column instanceof NumericColumn ? "right" : "left";
    // Long names may break at an underscore, but short values such as rre-greedy stay whole.
    boolean wraps = tag.equals("th") || text.length() > LONG_TEXT;
    return "<%s style=\"text-align:%s%s\">%s</%1$s>"
        .formatted(
            tag,
            side,
            wraps ? "" : ";white-space:nowrap",
            wraps ? escape(text).replace("_", "_<wbr>") : escape(text));
  }

  private static String text(Column<?> column, int row) {
    if (column.isMissing(row)) {
      return "";
    }
    Object value = column.get(row);
    if (value instanceof Double || value instanceof Float) {
      return number(column.name().toLowerCase(Locale.ROOT), ((Number) value).doubleValue());
    }
    // A column of small numbers may hold years, which take no comma.
    return value instanceof Number whole && ((NumericColumn<?>) column).max() >= 3_000
        ? Text.count(whole.longValue())
        : column.getString(row);
  }

  /** Four digits tell most numbers apart, but objectives differ in the fifth or later. */
  private static String number(String column, double value) {
    if (value == Math.rint(value) && Math.abs(value) < 1e12) {
      return Long.toString((long) value);
    }
    if (column.contains(ColumnNames.OBJECTIVE) && Double.isFinite(value)) {
      return BigDecimal.valueOf(value).round(new MathContext(9)).toString().replace('E', 'e');
    }
    if (column.contains("lower")) {
      return Text.lowerBound(value);
    }
    boolean large = Math.abs(value) >= 1e4 && Math.abs(value) < 1e12;
    return large ? Long.toString(Math.round(value)) : Text.number(value);
  }

  private static String fact(String name, String value) {
    return "<tr><th style=\"text-align:left\">%s</th><td style=\"text-align:left\">%s</td></tr>"
        .formatted(name, escape(value));
  }

  private static String footnote(String text) {
    return text.isEmpty() ? "" : "<p style=\"font-size:85%;opacity:0.75\">" + text.strip() + "</p>";
  }

  /** Keeps a text from being read as HTML, or by MathJax, which no formula can span a tag in. */
  public static String escape(String text) {
    return escapeTags(text).replaceAll("[$\\\\]", "<span>$0</span>");
  }

  static String escapeTags(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}
