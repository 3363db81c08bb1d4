package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Where points land in a plot of the usual size, in pixels from the upper left. The true size is
 * known only in the browser.
 */
final class Screen {
  static final Rectangle2D AREA = new Rectangle2D.Double(0, 0, 640, 290);

  /** A letter's width, with a little air. */
  static final int LETTER = 7;

  private final DoubleUnaryOperator across;
  private final DoubleUnaryOperator down;

  Screen(ArrayNode data, ObjectNode layout) {
    across = pixels(data, layout, "x", 0, AREA.getWidth());
    double top = layout.at("/yaxis/autorange").asText().equals("reversed") ? 0 : AREA.getHeight();
    down = pixels(data, layout, "y", top, AREA.getHeight() - top);
  }

  Point2D at(double x, double y) {
    return new Point2D.Double(across.applyAsDouble(x), down.applyAsDouble(y));
  }

  List<Point2D> points(JsonNode trace) {
    double[] x = Json.values(trace.path("x")).toArray();
    double[] y = Json.values(trace.path("y")).toArray();
    int count = trace.has("z") ? 0 : Math.min(x.length, y.length);
    return IntStream.range(0, count).mapToObj(i -> at(x[i], y[i])).toList();
  }

  /** On a logarithmic axis, plotly.js places a value by its logarithm. */
  static double along(String axis, ObjectNode layout, double value) {
    return layout.path(axis + "axis").path("type").asText().equals("log")
        ? Math.log10(value)
        : value;
  }

  /** Maps the range of the plotted values to pixels, with the margin that plotly.js leaves. */
  private static DoubleUnaryOperator pixels(
      ArrayNode data, ObjectNode layout, String axis, double from, double to) {
    DoubleSummaryStatistics range = range(data, axis, value -> along(axis, layout, value));
    if (layout.at("/" + axis + "axis/rangemode").asText().equals("tozero")) {
      range.accept(0);
    }
    double width = range.getMax() - range.getMin();
    return value -> {
      double share = width > 0 ? (along(axis, layout, value) - range.getMin()) / width : 0.5;
      return Double.isFinite(share) ? from + (to - from) * (0.05 + 0.9 * share) : Double.NaN;
    };
  }

  /** Sums up the finite places of all traces on the axis "x" or "y", after a change of scale. */
  static DoubleSummaryStatistics range(ArrayNode data, String axis, DoubleUnaryOperator scale) {
    return data.valueStream()
        .filter(trace -> trace.path(axis + "axis").asText(axis).equals(axis))
        .flatMapToDouble(trace -> places(trace, axis))
        .map(scale)
        .filter(Double::isFinite)
        .summaryStatistics();
  }

  /** A picture gives no places, but a step from one pixel to the next. */
  private static DoubleStream places(JsonNode trace, String axis) {
    JsonNode cells = trace.at(axis.equals("x") ? "/z/0" : "/z");
    return trace.has(axis) || cells.isEmpty()
        ? Json.values(trace.path(axis))
        : DoubleStream.of(0, cells.size() * trace.path("d" + axis).asDouble(1));
  }
}
