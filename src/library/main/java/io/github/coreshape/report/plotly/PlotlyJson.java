package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.awt.geom.Point2D;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import tech.tablesaw.plotly.components.Figure;

/** Any Tablesaw figure as the JSON of today's plotly.js, with few enough points to be drawn. */
public final class PlotlyJson {
  /** The camera button saves a drawing, which a paper can take at any size. */
  private static final String CONFIG =
      "{responsive: true, displaylogo: false, toImageButtonOptions: {format: 'svg'}}";

  private static final int MOST_POINTS = 4_000;

  /** A longer trace keeps one point in each square of so many pixels, so no outlier is lost. */
  private static final int CELL = 4;

  /** Plotly.js breaks no text. So many letters of a subtitle fit even beside the longest ticks. */
  private static final Pattern LINE = Pattern.compile("(?s)\\S.{0,69}(?!\\S)|\\S{70}");

  private PlotlyJson() {}

  /**
   * Returns {@code {"data": [...], "layout": {...}, "config": {...}}} as ASCII without angle
   * brackets, so that it can stand inside a script element. Event handlers are code, and are left
   * out.
   */
  public static String of(Figure figure) {
    return Json.write(tree(figure));
  }

  /** Returns the same as plain maps and lists, since each kernel writes JSON with its own Gson. */
  public static Object forNotebook(Figure figure) {
    ObjectNode plot = tree(figure);
    // JupyterLab resizes plots itself. A responsive one would shrink to the height of a line.
    plot.withObjectProperty("config").remove("responsive");
    return Json.MAPPER.convertValue(plot, Object.class);
  }

  static ObjectNode tree(Figure figure) {
    Chart chart = new Chart(figure);
    ArrayNode data = chart.data();
    ObjectNode layout = chart.layout().set("template", Theme.template());
    Screen screen = new Screen(data, layout);
    // A trace that a user built with Tablesaw is drawn as given.
    for (int i = 0; i < chart.series.size(); i++) {
      if (data.get(i).path("y").size() > MOST_POINTS) {
        data.set(i, thinned(data.get(i), screen));
        chart.subtitle("points that lie under others are left out");
      }
    }
    if (!chart.remarks.isEmpty()) {
      List<String> lines =
          LINE.matcher(String.join("; ", chart.remarks))
              .results()
              .map(line -> Json.plain(line.group()))
              .toList();
      layout.withObject("/title/subtitle").put("text", String.join("<br>", lines));
      // The title stays in the middle of the margin, so a further line needs twice its height.
      layout
          .withObject("/margin")
          .put("t", layout.at("/margin/t").asInt(80) + 32 * (lines.size() - 1));
    }
    LabelPlaces.draw(chart.marks, data, layout);
    String script = figure.getConfig() == null ? "{}" : figure.getConfig().asJavascript();
    ObjectNode config = Json.merge(Json.object(CONFIG), TablesawScript.read(script));
    return Json.object("{data: %s, layout: %s, config: %s}", data, layout, config);
  }

  /** A cell is smaller than a marker, and for a line as narrow as its stroke. */
  private static JsonNode thinned(JsonNode trace, Screen screen) {
    int width = trace.path("mode").asText().contains("lines") ? CELL / 2 : CELL;
    List<Point2D> points = screen.points(trace);
    Map<List<Double>, Integer> firstInCell = new LinkedHashMap<>();
    for (int i = 0; i < points.size(); i++) {
      Point2D at = points.get(i);
      firstInCell.putIfAbsent(
          List.of(Math.floor(at.getX() / width), Math.floor(at.getY() / CELL)), i);
    }
    return only(firstInCell.values(), trace);
  }

  /** Copies a trace with only some elements of each array. */
  private static JsonNode only(Collection<Integer> kept, JsonNode node) {
    if (node.isObject()) {
      ObjectNode copy = Json.object("{}");
      node.forEachEntry((key, value) -> copy.set(key, only(kept, value)));
      return copy;
    }
    return node.isEmpty() ? node : Json.node(kept.stream().map(node::get).toList());
  }
}
