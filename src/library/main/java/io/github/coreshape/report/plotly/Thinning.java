package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.awt.geom.Point2D;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import tech.tablesaw.plotly.traces.Trace;

/** Leaves few enough points for a browser to draw, in ways that lose no outlier. */
final class Thinning {
  private static final int MOST_POINTS = 4_000;

  /** The side of a cell of a cloud, in pixels: less than a marker. */
  private static final int CELL = 4;

  private Thinning() {}

  /**
   * Replaces each long trace by a thinner one, and returns what the plot must say of that. One that
   * a user built with Tablesaw is drawn as it was given.
   */
  static String apply(Trace[] traces, ArrayNode data, Screen screen) {
    String remark = "";
    for (int i = 0; i < data.size(); i++) {
      JsonNode trace = data.get(i);
      if (traces[i] instanceof Series && trace.path("y").size() > MOST_POINTS) {
        boolean isLine = trace.path("mode").asText().contains("lines");
        data.set(i, only(isLine ? ofLine(trace) : ofCloud(screen.points(trace)), trace));
        remark =
            isLine
                ? "only the lowest and highest point of each stretch"
                : "points that lie under others are left out";
      }
    }
    return remark;
  }

  /** Returns the lowest and the highest point of each stretch. */
  private static int[] ofLine(JsonNode trace) {
    double[] y = Json.values(trace.path("y")).toArray();
    int stretch = 1 + 2 * y.length / MOST_POINTS;
    BitSet kept = new BitSet();
    for (int from = 0; from < y.length; from += stretch) {
      int lowest = from;
      int highest = from;
      for (int i = from; i < Math.min(y.length, from + stretch); i++) {
        lowest = y[i] < y[lowest] || Double.isNaN(y[lowest]) ? i : lowest;
        highest = y[i] > y[highest] || Double.isNaN(y[highest]) ? i : highest;
      }
      kept.set(lowest);
      kept.set(highest);
    }
    return kept.stream().toArray();
  }

  /** Returns the first point in each cell of a grid. */
  private static int[] ofCloud(List<Point2D> points) {
    Set<List<Double>> taken = new HashSet<>();
    return IntStream.range(0, points.size())
        .filter(
            i ->
                taken.add(
                    List.of(
                        Math.floor(points.get(i).getX() / CELL),
                        Math.floor(points.get(i).getY() / CELL))))
        .toArray();
  }

  /** Copies a trace with only some elements of each array. */
  private static JsonNode only(int[] kept, JsonNode node) {
    if (node.isObject()) {
      ObjectNode copy = Json.object("{}");
      node.forEachEntry((key, value) -> copy.set(key, only(kept, value)));
      return copy;
    }
    return node.isEmpty()
        ? node
        : Json.numbers().addAll(IntStream.of(kept).mapToObj(node::get).toList());
  }
}
