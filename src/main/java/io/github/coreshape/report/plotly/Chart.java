package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.coreshape.base.Internal;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import tech.tablesaw.plotly.components.Figure;
import tech.tablesaw.plotly.components.HoverLabel;
import tech.tablesaw.plotly.components.Layout;
import tech.tablesaw.plotly.traces.Trace;

/**
 * A Tablesaw figure with what Tablesaw's builders cannot say: panels, shared colour scales, hover
 * texts. Its traces can be replaced like any figure's, and a layout that is set goes over its
 * frame.
 */
@Internal
public final class Chart extends Figure {
  /** Values that span more than this factor get a logarithmic axis. */
  private static final double WIDE = 8;

  /** A trace, as its plotly.js attributes. */
  public record Series(String name, ObjectNode attributes) implements Trace {
    /** Returns a line through points, in one of the theme's styles. */
    public static Series of(String name, int style, double[] x, double[] y) {
      ObjectNode attributes =
          Json.object(
              """
              {type: 'scatter', mode: '%s', line: {color: '%s', width: 1.8},
               marker: {color: '%2$s', symbol: '%s', size: %s, line: {width: %s}}}"""
                  .formatted(
                      x.length > 40 ? "lines" : "lines+markers",
                      Theme.colour(style),
                      Theme.symbol(style),
                      style == 0 ? 6 : 9,
                      style == 0 ? 0 : 1.5));
      attributes.put("name", Json.plain(name));
      attributes.set("x", Json.numbers(x));
      attributes.set("y", Json.numbers(y));
      return new Series(name, attributes);
    }

    /** Changes the attributes that an object literal names. */
    public Series with(String literal) {
      Json.merge(attributes, Json.object(literal));
      return this;
    }

    /** Gives each point a text that shows under the pointer. */
    public Series hover(List<String> texts) {
      attributes.set("hovertext", Json.texts(texts));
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
  }

  final ObjectNode frame = Json.object("{height: 420}");

  public Chart(String title, String xTitle, String yTitle) {
    super(Layout.builder().title(title).autosize(true).build());
    frame.withObject("/xaxis/title").put("text", Json.plain(xTitle));
    frame.withObject("/yaxis/title").put("text", Json.plain(yTitle));
  }

  public Chart add(Series series) {
    setTraces(Stream.concat(Arrays.stream(getTraces()), Stream.of(series)).toArray(Trace[]::new));
    return this;
  }

  /** Changes the attributes of the frame that an object literal names. */
  public Chart with(String literal) {
    Json.merge(frame, Json.object(literal));
    return this;
  }

  /** Makes the axis "x" or "y" logarithmic if its values are all positive and far apart. */
  public Chart logIfWide(String axis) {
    DoubleStream.Builder values = DoubleStream.builder();
    for (Trace trace : getTraces()) {
      ((Series) trace)
          .attributes()
          .path(axis)
          .forEach(value -> values.add(value.asDouble(Double.NaN)));
    }
    DoubleSummaryStatistics range = values.build().filter(Double::isFinite).summaryStatistics();
    if (range.getMin() > 0 && range.getMax() > WIDE * range.getMin()) {
      ObjectNode log = frame.withObjectProperty(axis + "axis").put("type", "log");
      if (range.getMin() > 1e-6 && range.getMax() < Math.min(1e8, 2e3 * range.getMin())) {
        // Spelt out, 0.002 and 0.005 read better than plotly's bare 2 and 5.
        log.put("dtick", "D2").put("tickformat", ",.4~r");
      } else {
        log.put("dtick", Math.ceil(Math.log10(range.getMax() / range.getMin()) / 8));
      }
    }
    return this;
  }

  /** Makes Tablesaw's own pages, such as those of {@code Plot.show}, draw the whole frame too. */
  @Override
  protected void buildContext(String divName) {
    super.buildContext(divName);
    getContext().put("figure", "var figure = " + PlotlyJson.of(this) + ";");
  }

  @Override
  protected String plotFunction(String target) {
    return "Plotly.newPlot(" + target + ", figure);";
  }

  @Override
  public String toString() {
    return getLayout() == null ? "Plot" : "Plot: " + getLayout().getTitle();
  }
}
