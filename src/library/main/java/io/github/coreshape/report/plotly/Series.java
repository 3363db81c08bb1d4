package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import tech.tablesaw.api.Table;

/** A trace, as its plotly.js attributes. */
public record Series(ObjectNode attributes) {
  /** A line through more points than this has no markers. */
  private static final int MOST_MARKERS = 40;

  /** The look of a line that only guides the eye. */
  public static final String FAINT_LINE = "{mode: 'lines', line: {width: 1.5, color: '#7a7a7a'}}";

  /** Returns a line through points, with the colour, dashes and marker of one style. */
  public static Series line(String name, int style, double[] x, double[] y) {
    String mode = x.length > MOST_MARKERS ? "lines" : "lines+markers";
    return new Series(Theme.trace(style))
        .with("{x: %s, y: %s, name: %s, mode: %s}", x, y, name, mode);
  }

  /** Returns a faint dashed line at one height, from x = {@code from} to {@code to}. */
  public static Series level(String name, double from, double to, double y) {
    return line(name, 1, new double[] {from, to}, new double[] {y, y}).with(FAINT_LINE);
  }

  /** Returns points with no line between them. */
  public static Series points(String name, int style, double[] x, double[] y) {
    return line(name, style, x, y).with("{mode: 'markers'}");
  }

  /** Returns a line through the rows of a table. The pointer shows the column {@code shape}. */
  public static Series ofShapes(String name, int style, Table rows, String x, String y) {
    return line(name, style, NamedColumns.numbers(rows, x), NamedColumns.numbers(rows, y))
        .hover(NamedColumns.texts(rows, "shape"));
  }

  /** Changes the attributes that an object literal names, with a value for each %s. */
  public Series with(String literal, Object... values) {
    Json.merge(attributes, Json.object(literal, values));
    return this;
  }

  /** Gives each point a text that shows under the pointer, if there are any. */
  public Series hover(List<String> texts) {
    return texts.isEmpty() ? this : with("{hovertext: %s}", texts);
  }

  /** Returns a ring around a point, which the legend leaves out. */
  public static Series ring(String name, double x, double y) {
    return points(name, 1, new double[] {x}, new double[] {y})
        .with("{marker: {symbol: 'circle-open', size: 17, line: {width: 2.5}}}")
        .with("{showlegend: false, cliponaxis: false}");
  }

  /** Leaves gaps for zeros, which have no place on a logarithmic axis. */
  public static double[] positive(double[] values) {
    return Arrays.stream(values).map(value -> value > 0 ? value : Double.NaN).toArray();
  }
}
