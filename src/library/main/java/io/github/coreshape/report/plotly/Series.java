package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.HoverLabel;
import tech.tablesaw.plotly.traces.Trace;

/** A trace, as its plotly.js attributes. */
public record Series(String name, ObjectNode attributes) implements Trace {
  /** A line through more points than this has no markers. */
  private static final int MOST_MARKERS = 40;

  /** The look of a line that only guides the eye. */
  public static final String FAINT_LINE = "{mode: 'lines', line: {width: 1.5, color: '#7a7a7a'}}";

  /** Returns a line through points, with the colour, dashes and marker of one style. */
  public static Series line(String name, int style, double[] x, double[] y) {
    ObjectNode attributes = Theme.trace(style);
    attributes.setAll(Map.of("x", Json.node(x), "y", Json.node(y)));
    return new Series(name, attributes)
        .with("{name: %s, mode: %s}", name, x.length > MOST_MARKERS ? "lines" : "lines+markers");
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
    if (!texts.isEmpty()) {
      attributes.set("hovertext", Json.node(texts));
    }
    return this;
  }

  @Override
  public String asJavascript(int i) {
    return "var trace" + i + " = " + Json.write(attributes) + ";";
  }

  @Override
  public HoverLabel hoverLabel() {
    return HoverLabel.builder().build();
  }

  @Override
  public boolean showLegend() {
    return attributes.path("showlegend").asBoolean(true);
  }

  /** Returns a ring around a point, which the legend leaves out. */
  public static Series ring(String name, double x, double y) {
    return points(name, 1, new double[] {x}, new double[] {y})
        .with("{marker: {symbol: 'circle-open', size: 17, line: {width: 2.5}}}")
        .with("{showlegend: false, cliponaxis: false}");
  }
}
