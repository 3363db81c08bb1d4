package io.github.coreshape.report.plotly;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.report.plotly.LabelPlaces.Mark;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import tech.tablesaw.api.Table;
import tech.tablesaw.plotly.components.Figure;
import tech.tablesaw.plotly.components.Layout;

/**
 * A Tablesaw figure with what Tablesaw's builders cannot say: panels, shared colour scales, hover
 * texts. Traces and a layout that are set go over what it holds itself.
 */
public final class Chart extends Figure {
  /** Values that span more than this factor get a logarithmic axis. */
  private static final double WIDE = 8;

  /** The pixels of a line of text, and those that a plot needs above and below its axes. */
  private static final int LINE = 17;

  private static final int AROUND = 200;

  /** So many letters fit side by side along an axis. */
  private static final int LETTERS_ACROSS = 90;

  final ObjectNode frame = Json.object("{height: 420}");
  final List<Series> series = new ArrayList<>();
  final List<Mark> marks = new ArrayList<>();
  final Set<String> remarks = new LinkedHashSet<>();

  public Chart(String title, String xTitle, String yTitle) {
    super(Layout.builder().title(title).autosize(true).build());
    axisTitles(xTitle, yTitle);
  }

  /** Copies any figure. */
  public Chart(Figure figure) {
    super(figure.getLayout(), figure.getConfig(), figure.getTraces().clone());
    frame.removeAll();
    if (figure instanceof Chart chart) {
      frame.setAll(chart.frame.deepCopy());
      series.addAll(chart.series);
      marks.addAll(chart.marks);
      remarks.addAll(chart.remarks);
    }
  }

  /** Returns the traces with all their points. They must not be changed. */
  ArrayNode data() {
    ArrayNode data = frame.arrayNode();
    series.forEach(own -> data.add(own.attributes()));
    Stream.of(getTraces()).forEach(trace -> data.add(TablesawScript.read(trace.asJavascript(0))));
    return data;
  }

  /** Returns the layout that was set, laid over the frame. */
  ObjectNode layout() {
    String script = getLayout() == null ? "{}" : getLayout().asJavascript();
    return Json.merge(frame.deepCopy(), TablesawScript.read(script));
  }

  /** Replaces the title, and keeps all else of the layout. */
  public Chart titled(String title) {
    Json.merge(frame, layout()).withObjectProperty("title").remove("text");
    setLayout(Layout.builder().title(title).autosize(true).build());
    return this;
  }

  /** Rings a point that is given in the data's units, and puts a label on a short stalk. */
  public Chart mark(double x, double y, String label) {
    JsonNode first = data().path(0);
    if (first.at("/x/0").isTextual() || first.at("/y/0").isTextual() || first.has("labels")) {
      throw new BadInputException(
          "This plot has texts or dates where a mark needs numbers: mark one with numbers on both axes.");
    } else if (!Double.isFinite(Screen.along("x", layout(), x) + Screen.along("y", layout(), y))) {
      throw new BadInputException(
          "The mark has no place in this plot: give finite numbers, and on a logarithmic axis positive ones.");
    }
    marks.add(new Mark(x, y, label, false));
    return this;
  }

  /** Marks the point that a named series has at one of its own x values. */
  public Chart mark(String line, double x, String label) {
    String wanted = Json.plain(line);
    List<String> names = data().valueStream().map(trace -> trace.path("name").asText()).toList();
    // A legend may add a figure in brackets, as in "component 0 (93%)".
    List<String> bare = names.stream().map(name -> name.replaceFirst(" \\([^(]*\\)$", "")).toList();
    JsonNode trace = data().path((names.contains(wanted) ? names : bare).indexOf(wanted));
    for (int i = 0; i < trace.path("x").size(); i++) {
      double at = trace.path("x").get(i).asDouble(Double.NaN);
      if (Math.abs(at - x) <= 1e-12 * Math.abs(x) && trace.path("y").path(i).isNumber()) {
        return mark(at, trace.path("y").get(i).asDouble(), label);
      }
    }
    throw new BadInputException(
        "No line '%s' has a point at %s: take a point of one of %s, or give y in place of the line.",
        line, Text.number(x), names);
  }

  /** Names a point, with no ring, if there is room. */
  public void name(double x, double y, String name) {
    marks.add(new Mark(x, y, name, true));
  }

  /** Adds to the smaller line under the title those remarks that are not empty. */
  public Chart subtitle(String... more) {
    Stream.of(more).filter(remark -> !remark.isEmpty()).forEach(remarks::add);
    return this;
  }

  public Chart axisTitles(String x, String y) {
    return with("{xaxis: {title: {text: %s}}, yaxis: {title: {text: %s}}}", x, y);
  }

  /** Sets the heading of the legend, and shows it even for one series. */
  public Chart legend(String heading) {
    return with("{showlegend: true, legend: {title: {text: %s}}}", heading);
  }

  /** Writes texts at 0, step, 2 · step and so on of an axis such as "yaxis2", and makes room. */
  void ticks(String axis, long step, List<String> texts) {
    List<Long> places = LongStream.range(0, texts.size()).mapToObj(i -> i * step).toList();
    with("{%s: {tickvals: %s, ticktext: %s}}", axis, places, texts);
    int height = frame.path("height").asInt();
    int letters = texts.stream().mapToInt(String::length).max().orElse(0);
    if (axis.equals("yaxis")) {
      frame.put("height", Math.max(height, AROUND + LINE * texts.size()));
    } else if (axis.equals("xaxis") && letters * texts.size() > LETTERS_ACROSS) {
      frame.put("height", height + Screen.LETTER * letters); // Plotly.js turns them upright.
    }
  }

  /** Names rows from the top down, and returns the y of each. */
  public double[] rows(List<String> names) {
    with("{yaxis: {range: [%s, -1], zeroline: false}}", names.size()).ticks("yaxis", 1, names);
    return IntStream.range(0, names.size()).asDoubleStream().toArray();
  }

  /**
   * Adds some traces, and a slider that swaps their values for those of the traces of other steps.
   * It is plotly.js's own, so it needs no kernel.
   *
   * @param traces those of each step, under the text that the slider shows for it
   * @param first the text of the step that is shown at first
   */
  public Chart slider(Map<String, List<Series>> traces, String first) {
    int fixed = series.size();
    requireNonNull(traces.get(first)).forEach(this::add);
    int[] swapped = IntStream.range(fixed, series.size()).toArray();
    List<ObjectNode> steps = new ArrayList<>();
    traces.forEach(
        (text, own) -> {
          ObjectNode values = Json.object("{}");
          for (String key : List.of("x", "y", "z")) {
            own.forEach(trace -> values.withArrayProperty(key).add(trace.attributes().get(key)));
          }
          steps.add(
              Json.object("{method: 'restyle', label: %s, args: [%s, %s]}", text, values, swapped));
        });
    // The texts are too long to stand under the slider too, so there they have no colour.
    return with(
        """
        {height: %s, sliders: [{active: %s, steps: %s, pad: {t: 50}, bgcolor: '#d47c10',
         font: {color: 'rgba(0,0,0,0)', size: 1}, tickcolor: '#7a7a7a', ticklen: 4,
         currentvalue: {font: {color: '#7a7a7a', size: 14}}}]}""",
        frame.path("height").asInt() + 90, List.copyOf(traces.keySet()).indexOf(first), steps);
  }

  public Chart add(Series... more) {
    series.addAll(List.of(more));
    return this;
  }

  /** Makes the series of a group of rows. */
  public interface Group {
    Series of(String name, int style, Table rows);
  }

  /** Adds a series for each text of a column, with its {@link Theme#styles}, and a legend. */
  public Chart groups(Table table, String column, Group group) {
    List<String> names = NamedColumns.texts(table, column).stream().distinct().toList();
    int[] styles = Theme.styles(names);
    for (int i = 0; i < styles.length; i++) {
      add(group.of(names.get(i), styles[i], NamedColumns.where(table, column, names.get(i))));
    }
    return with("{showlegend: true}");
  }

  /** Adds a line of shapes for each text of a column. */
  public Chart lines(Table table, String column, String x, String y) {
    return groups(table, column, (name, style, rows) -> Series.ofShapes(name, style, rows, x, y));
  }

  /** Changes the attributes of the frame that an object literal names, with a value for each %s. */
  public Chart with(String literal, Object... values) {
    Json.merge(frame, Json.object(literal, values));
    return this;
  }

  /** Makes the axes "x" or "y" logarithmic if their values are all positive and far apart. */
  public Chart logIfWide(String... axes) {
    for (String axis : axes) {
      DoubleSummaryStatistics range = Screen.range(data(), axis, value -> value);
      double ratio = range.getMax() / range.getMin();
      if (range.getMin() > 0 && ratio > WIDE) {
        ObjectNode log = frame.withObjectProperty(axis + "axis").put("type", "log");
        if (range.getMin() > 1e-6 && range.getMax() < 1e8 && ratio < 2e3) {
          // Spelt out, 0.002 and 0.005 read better than plotly's bare 2 and 5.
          log.put("dtick", "D2").put("tickformat", ",.4~r");
        } else {
          log.put("dtick", Math.ceil(Math.log10(ratio) / 8));
        }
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
