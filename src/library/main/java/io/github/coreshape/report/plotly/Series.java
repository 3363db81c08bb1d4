package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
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
    ObjectNode attributes =
        Json.object(
            """
            {type: 'scatter', mode: '%s', line: {color: '%s', dash: '%s', width: 2},
             marker: {color: '%2$s', symbol: '%s', size: %s, line: {width: %s}}}"""
                .formatted(
                    x.length > MOST_MARKERS ? "lines" : "lines+markers",
                    Theme.colour(style),
                    Theme.dash(style),
                    Theme.symbol(style),
                    style == 0 ? 6 : 9,
                    style == 0 ? 0 : 1.5));
    attributes.put("name", Json.plain(name));
    attributes.set("x", Json.numbers(x));
    attributes.set("y", Json.numbers(y));
    return new Series(name, attributes);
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

  public Series named(String other) {
    return new Series(other, attributes.put("name", Json.plain(other)));
  }

  /** Changes the attributes that an object literal names. */
  public Series with(String literal) {
    Json.merge(attributes, Json.object(literal));
    return this;
  }

  /** Gives each point a text that shows under the pointer, if there are any. */
  public Series hover(List<String> texts) {
    if (!texts.isEmpty()) {
      attributes.set("hovertext", Json.texts(texts));
    }
    return this;
  }

  /** Writes a text to the right of each point. */
  public Series captions(List<String> texts) {
    attributes.set("text", Json.texts(texts));
    return with("{mode: 'markers+text', textposition: 'middle right', cliponaxis: false}");
  }

  /** Colours each point by a number, on a scale with this heading. */
  public Series shades(String heading, double[] values) {
    attributes.withObject("/marker/colorbar/title").put("text", Json.plain(heading));
    attributes.withObject("/marker").set("color", Json.numbers(values));
    // The outline keeps both ends of the scale apart from either page.
    return with(
        """
        {showlegend: false, marker: {colorscale: 'Viridis', showscale: true, size: 8,
         colorbar: {thickness: 14, outlinewidth: 0}, line: {width: 0.8, color: '%s'}}}"""
            .formatted(Theme.INK));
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

  /** Returns the one large point that a slider moves. */
  public static Series handle(double x, double y) {
    return points("at the slider", 1, new double[] {x}, new double[] {y})
        .with(
            "{showlegend: false, cliponaxis: false, marker: {symbol: 'circle-open-dot', size: 19, line: {width: 3}}}");
  }
}
