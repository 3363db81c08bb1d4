package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.awt.geom.Point2D;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Leaves few enough points for a browser to draw: one in each cell of a grid, so no outlier is
 * lost.
 */
final class Thinning {
  private static final int MOST_POINTS = 4_000;

  /**
   * The side of a cell, in pixels: less than a marker. For a line it is as narrow as its stroke.
   */
  private static final int CELL = 4;

  private Thinning() {}

  /** Thins each long trace, and says so. One that a user built with Tablesaw is drawn as given. */
  static void apply(Chart chart, ArrayNode data) {
    Screen screen = new Screen(data, PlotlyJson.layout(chart));
    String remark = "";
    for (int i = 0; i < data.size(); i++) {
      if (chart.getTraces()[i] instanceof Series && data.get(i).path("y").size() > MOST_POINTS) {
        List<Point2D> points = screen.points(data.get(i));
        int width = data.get(i).path("mode").asText().contains("lines") ? CELL / 2 : CELL;
        Set<List<Double>> taken = new HashSet<>();
        IntStream kept =
            IntStream.range(0, points.size()).filter(k -> taken.add(cell(points.get(k), width)));
        data.set(i, only(kept.toArray(), data.get(i)));
        remark = "points that lie under others are left out";
      }
    }
    chart.subtitle(remark);
  }

  private static List<Double> cell(Point2D point, int width) {
    return List.of(Math.floor(point.getX() / width), Math.floor(point.getY() / CELL));
  }

  /** Copies a trace with only some elements of each array. */
  private static JsonNode only(int[] kept, JsonNode node) {
    if (node.isObject()) {
      ObjectNode copy = Json.object("{}");
      node.forEachEntry((key, value) -> copy.set(key, only(kept, value)));
      return copy;
    }
    return node.isEmpty() ? node : Json.node(IntStream.of(kept).mapToObj(node::get).toList());
  }
}
