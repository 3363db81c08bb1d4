package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import tech.tablesaw.plotly.components.Figure;
import tech.tablesaw.plotly.components.Layout;
import tech.tablesaw.plotly.traces.Trace;

/**
 * A Tablesaw figure with what Tablesaw's builders cannot say: panels, shared colour scales, hover
 * texts. Its traces can be replaced like any figure's, and a layout that is set goes over its
 * frame.
 */
public final class Chart extends Figure {
  /** Values that span more than this factor get a logarithmic axis. */
  private static final double WIDE = 8;

  final ObjectNode frame = Json.object("{height: 420}");
  final List<Mark> marks = new ArrayList<>();

  public Chart(String title, String xTitle, String yTitle) {
    super(Layout.builder().title(title).autosize(true).build());
    frame.withObject("/xaxis/title").put("text", Json.plain(xTitle));
    frame.withObject("/yaxis/title").put("text", Json.plain(yTitle));
  }

  private Chart(Figure figure) {
    super(figure.getLayout(), figure.getConfig(), figure.getTraces().clone());
    if (figure instanceof Chart chart) {
      frame.setAll(chart.frame.deepCopy());
      marks.addAll(chart.marks);
    }
  }

  /** Returns a copy of any figure under another title. */
  public static Chart titled(Figure figure, String title) {
    Chart chart = new Chart(figure);
    Json.merge(chart.frame, PlotlyJson.layout(figure)).withObjectProperty("title").remove("text");
    chart.setLayout(Layout.builder().title(title).autosize(true).build());
    return chart;
  }

  /** Returns a copy of any figure with one more mark. */
  public static Chart marked(Figure figure, Mark mark) {
    mark.check(figure);
    Chart chart = new Chart(figure);
    chart.marks.add(mark);
    return chart;
  }

  /** Adds to the smaller line under the title those remarks that are not empty. */
  public Chart subtitle(String... remarks) {
    String text =
        Stream.concat(
                Stream.of(frame.at("/title/subtitle/text").asText()),
                Arrays.stream(remarks).map(Json::plain))
            .filter(remark -> !remark.isEmpty())
            .collect(Collectors.joining("; "));
    if (!text.isEmpty()) {
      frame.withObject("/title/subtitle").put("text", text);
      frame.withObject("/margin").put("t", 80);
    }
    return this;
  }

  /** Sets the heading of the legend, and shows it even for one series. */
  public Chart legend(String heading) {
    frame.put("showlegend", true).withObject("/legend/title").put("text", Json.plain(heading));
    return this;
  }

  /** Writes texts at these places of an axis such as "x" or "y2". */
  public Chart ticks(String axis, double[] places, List<String> texts) {
    ObjectNode node = frame.withObjectProperty(axis.charAt(0) + "axis" + axis.substring(1));
    node.set("tickvals", Json.numbers(places));
    node.set("ticktext", Json.texts(texts));
    return this;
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
