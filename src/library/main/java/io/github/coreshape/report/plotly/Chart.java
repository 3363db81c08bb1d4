package io.github.coreshape.report.plotly;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.Table;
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

  /** The pixels of a line of text, and those that a plot needs above and below its axes. */
  private static final int LINE = 17;

  private static final int AROUND = 200;

  /** So many letters fit side by side along an axis. */
  private static final int LETTERS_ACROSS = 90;

  /** A slider's texts are too long to stand under it too, so there they have no colour. */
  private static final String SLIDER =
      """
      {pad: {t: 50}, font: {color: 'rgba(0,0,0,0)', size: 1}, tickcolor: '#7a7a7a', ticklen: 4,
       bgcolor: '#d47c10', currentvalue: {font: {color: '#7a7a7a', size: 14}}}""";

  final ObjectNode frame = Json.object("{height: 420}");
  final List<Mark> marks = new ArrayList<>();

  public Chart(String title, String xTitle, String yTitle) {
    super(Layout.builder().title(title).autosize(true).build());
    axisTitles(xTitle, yTitle);
  }

  Chart(Figure figure) {
    super(figure.getLayout(), figure.getConfig(), figure.getTraces().clone());
    frame.removeAll();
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
    return new Chart(figure).mark(mark);
  }

  /** Adds a mark. */
  public Chart mark(Mark mark) {
    marks.add(mark);
    return this;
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
      frame.withObject("/margin").putIfAbsent("t", IntNode.valueOf(80));
    }
    return this;
  }

  public Chart axisTitles(String x, String y) {
    frame.withObject("/xaxis/title").put("text", Json.plain(x));
    frame.withObject("/yaxis/title").put("text", Json.plain(y));
    return this;
  }

  /** Sets the heading of the legend, and shows it even for one series. */
  public Chart legend(String heading) {
    frame.put("showlegend", true).withObject("/legend/title").put("text", Json.plain(heading));
    return this;
  }

  /** Writes texts at 0, step, 2 · step and so on of an axis such as "x" or "y2", and makes room. */
  public Chart ticks(String axis, long step, List<String> texts) {
    ObjectNode node = axis(axis);
    node.set(
        "tickvals",
        Json.numbers(
            IntStream.range(0, texts.size()).mapToDouble(i -> (double) i * step).toArray()));
    node.set("ticktext", Json.texts(texts));
    int height = frame.path("height").asInt();
    int letters = texts.stream().mapToInt(String::length).max().orElse(0);
    if (axis.equals("y")) {
      frame.put("height", Math.max(height, AROUND + LINE * texts.size()));
    } else if (axis.equals("x") && letters * texts.size() > LETTERS_ACROSS) {
      frame.put("height", height + Screen.LETTER * letters); // Plotly.js turns them upright.
    }
    return this;
  }

  ObjectNode axis(String name) {
    return frame.withObjectProperty(name.charAt(0) + "axis" + name.substring(1));
  }

  /** Names rows from the top down, and returns the y of each. */
  public double[] rows(List<String> names) {
    with("{yaxis: {range: [%s, -1], zeroline: false}}".formatted(names.size()))
        .ticks("y", 1, names);
    return IntStream.range(0, names.size()).asDoubleStream().toArray();
  }

  /**
   * Adds some traces, and a slider that swaps their values for those of the traces of other steps.
   * It is plotly.js's own, so it needs no kernel.
   *
   * @param steps the traces of each step, under the text that the slider shows for it
   * @param first the text of the step that is shown at first
   */
  public Chart slider(Map<String, List<Series>> steps, String first) {
    int fixed = getTraces().length;
    requireNonNull(steps.get(first)).forEach(this::add);
    int[] swapped = IntStream.range(fixed, getTraces().length).toArray();
    ObjectNode slider =
        Json.object(SLIDER).put("active", List.copyOf(steps.keySet()).indexOf(first));
    steps.forEach(
        (text, traces) -> {
          ObjectNode step = slider.withArrayProperty("steps").addObject().put("method", "restyle");
          ArrayNode arguments = step.put("label", Json.plain(text)).putArray("args");
          ObjectNode values = arguments.addObject();
          for (String key : List.of("x", "y", "z")) {
            traces.forEach(trace -> values.withArrayProperty(key).add(trace.attributes().get(key)));
          }
          arguments.addPOJO(swapped);
        });
    frame.put("height", frame.path("height").asInt() + 90).putArray("sliders").add(slider);
    return this;
  }

  public Chart add(Series series) {
    setTraces(Stream.concat(Arrays.stream(getTraces()), Stream.of(series)).toArray(Trace[]::new));
    return this;
  }

  /** Adds a series for each text of a column, made from its rows and its {@link Theme#styles}. */
  public Chart groups(Table table, String column, BiFunction<Table, Integer, Series> series) {
    List<String> texts = NamedColumns.texts(table, column);
    List<String> names = texts.stream().distinct().toList();
    int[] styles = Theme.styles(names);
    for (int i = 0; i < styles.length; i++) {
      String name = names.get(i);
      int[] rows =
          IntStream.range(0, texts.size()).filter(row -> texts.get(row).equals(name)).toArray();
      add(series.apply(table.rows(rows), styles[i]).named(name));
    }
    return this;
  }

  /** Changes the attributes of the frame that an object literal names. */
  public Chart with(String literal) {
    Json.merge(frame, Json.object(literal));
    return this;
  }

  /** Makes the axis "x" or "y" logarithmic if its values are all positive and far apart. */
  public Chart logIfWide(String axis) {
    DoubleSummaryStatistics range =
        PlotlyJson.data(this)
            .valueStream()
            .flatMapToDouble(trace -> Json.values(trace.path(axis)))
            .filter(Double::isFinite)
            .summaryStatistics();
    if (range.getMin() > 0 && range.getMax() > WIDE * range.getMin()) {
      ObjectNode log = axis(axis).put("type", "log");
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
