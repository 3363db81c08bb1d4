package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import java.awt.geom.Point2D;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import tech.tablesaw.plotly.components.Figure;

/**
 * A ring around a point of a plot, with a label on a short stalk.
 *
 * @param isName whether it only names a point, with no ring, and only if there is room
 */
public record Mark(double x, double y, String label, boolean isName) {
  private static final String RING =
      "{marker: {symbol: 'circle-open', size: 15, color: '%s', line: {width: 2}}}";
  private static final String NAME =
      "{arrowhead: 0, arrowwidth: 0.6, standoff: 4, font: {size: 11}}";

  /** Dark on light can be read on either page, and over lines and pictures. */
  private static final String BOX =
      """
      {arrowhead: 0, arrowwidth: 1.2, standoff: 8, borderpad: 3, bordercolor: '#7a7a7a',
       bgcolor: '#f4f4f4', font: {color: '#222222', size: 12}}""";

  public Mark(double x, double y, String label) {
    this(x, y, label, false);
  }

  /** Returns the mark on a named series at one of its own x values. */
  public static Mark on(Figure figure, String series, double x, String label) {
    List<String> names =
        Stream.of(figure.getTraces()).map(line -> String.valueOf(line.name())).toList();
    // A legend may add a figure in brackets, as in "component 0 (93%)".
    List<String> bare = names.stream().map(name -> name.replaceFirst(" \\([^(]*\\)$", "")).toList();
    int line = names.contains(series) ? names.indexOf(series) : bare.indexOf(series);
    if (line < 0) {
      throw new BadInputException(
          "The plot has no line '%s', only %s: name one of those.", series, names);
    }
    JsonNode trace = PlotlyJson.data(figure).get(line);
    for (int i = 0; i < trace.path("x").size(); i++) {
      double at = trace.path("x").get(i).asDouble(Double.NaN);
      if (Math.abs(at - x) <= 1e-12 * Math.abs(x) && trace.path("y").path(i).isNumber()) {
        return new Mark(at, trace.path("y").get(i).asDouble(), label);
      }
    }
    throw new BadInputException(
        "The line '%s' has no point at %s: take one of its points, or give y as well.",
        series, Text.number(x));
  }

  void check(Figure figure) {
    JsonNode first = PlotlyJson.data(figure).path(0);
    if (first.at("/x/0").isTextual() || first.at("/y/0").isTextual() || first.has("labels")) {
      throw new BadInputException(
          "This plot has texts or dates where a mark needs numbers: mark one with numbers on both axes.");
    }
    ObjectNode layout = PlotlyJson.layout(figure);
    if (!Double.isFinite(along("x", x, layout) + along("y", y, layout))) {
      throw new BadInputException(
          "The point (%s, %s) has no place in this plot: give finite numbers, and on a logarithmic"
              + " axis positive ones.",
          Text.number(x), Text.number(y));
    }
  }

  /** Adds marks to a finished figure, each label where it covers the least, and names last. */
  static void draw(List<Mark> marks, ArrayNode data, ObjectNode layout) {
    String ink = data.path(0).has("z") ? "#ffffff" : Theme.INK;
    marks.stream().filter(mark -> !mark.isName).forEach(mark -> data.add(mark.ring(ink)));
    LabelPlaces places = new LabelPlaces(data, layout);
    for (Mark mark : marks.stream().sorted(Comparator.comparing(Mark::isName)).toList()) {
      places
          .take(mark)
          .ifPresent(
              stalk -> layout.withArrayProperty("annotations").add(mark.note(stalk, ink, layout)));
    }
  }

  private ObjectNode ring(String ink) {
    return Series.points(label, 0, new double[] {x}, new double[] {y})
        .with("{showlegend: false, cliponaxis: false}")
        .with(RING.formatted(ink))
        .attributes();
  }

  private ObjectNode note(Point2D stalk, String ink, ObjectNode layout) {
    return Json.object(isName ? NAME : BOX)
        .put("text", Json.plain(label))
        .put("arrowcolor", ink)
        .put("x", along("x", x, layout))
        .put("y", along("y", y, layout))
        .put("xanchor", stalk.getX() < 0 ? "right" : "left")
        .put("ax", stalk.getX())
        .put("ay", stalk.getY());
  }

  private static double along(String axis, double value, ObjectNode layout) {
    return Screen.scale(layout, axis).applyAsDouble(value);
  }
}
