package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * Finds where labels cover the least of a plot. It works in pixels of a plot of the usual size,
 * from the upper left, since the true size is known only in the browser.
 */
final class LabelPlaces {
  private static final double WIDTH = 640;
  private static final double HEIGHT = 290;

  /** A label's height and a letter's width, with a little air. */
  private static final double LINE = 30;

  private static final double LETTER = 7;

  /** The lengths of stalk to choose from, shortest first. */
  private static final double[] STALKS = {36, 64, 100, 150};

  /** Around the point, starting at the upper right. Screens count y downwards. */
  private static final double[] DEGREES = {-55, -125, 55, 125, -20, -160, 20, 160};

  /** A line counts as a point every so many pixels. */
  private static final double DOTS = 6;

  /** To cover a label, or to leave the plot, is as bad as to cover this many points. */
  private static final int CLASH = 50;

  private final ArrayNode data;
  private final ObjectNode layout;
  private final DoubleUnaryOperator across;
  private final DoubleUnaryOperator down;
  private final List<Point2D> ink = new ArrayList<>();
  private final List<Rectangle2D> labels = new ArrayList<>();

  LabelPlaces(ArrayNode data, ObjectNode layout) {
    this.data = data;
    this.layout = layout;
    across = pixels("x", 0, WIDTH);
    boolean reversed = layout.at("/yaxis/autorange").asText().equals("reversed");
    down = reversed ? pixels("y", 0, HEIGHT) : pixels("y", HEIGHT, 0);
    for (JsonNode trace : data) {
      boolean joined = trace.path("mode").asText().contains("lines");
      Point2D last = null;
      for (int i = 0; i < trace.path("y").size() && !trace.has("z"); i++) {
        Point2D point = at(number(trace.path("x").path(i)), number(trace.path("y").path(i)));
        int dots = joined && last != null ? (int) (point.distance(last) / DOTS) : 0;
        for (int dot = 1; last != null && dot < dots; dot++) {
          double share = (double) dot / dots;
          ink.add(
              new Point2D.Double(
                  last.getX() + share * (point.getX() - last.getX()),
                  last.getY() + share * (point.getY() - last.getY())));
        }
        ink.add(point);
        last = point;
      }
    }
  }

  /** Takes a place for a mark's label, and returns the stalk from the point to its nearer side. */
  Point2D take(Mark mark) {
    Point2D point = at(mark.x(), mark.y());
    double width = LETTER * (mark.label().length() + 2);
    Point2D best = new Point2D.Double();
    Rectangle2D taken = new Rectangle2D.Double();
    long least = Long.MAX_VALUE;
    for (double length : STALKS) {
      for (double degrees : DEGREES) {
        double dx = Math.rint(length * Math.cos(Math.toRadians(degrees)));
        double dy = Math.rint(length * Math.sin(Math.toRadians(degrees)));
        Rectangle2D box =
            new Rectangle2D.Double(
                point.getX() + dx - (dx < 0 ? width : 0),
                point.getY() + dy - LINE / 2,
                width,
                LINE);
        long clashes = labels.stream().filter(box::intersects).count();
        clashes += new Rectangle2D.Double(0, 0, WIDTH, HEIGHT).contains(box) ? 0 : 1;
        long covered = CLASH * clashes + ink.stream().filter(box::contains).count();
        if (covered < least) {
          least = covered;
          best = new Point2D.Double(dx, dy);
          taken = box;
        }
      }
    }
    labels.add(taken);
    return best;
  }

  private Point2D at(double x, double y) {
    return new Point2D.Double(across.applyAsDouble(x), down.applyAsDouble(y));
  }

  /** Maps the range of the plotted values to pixels, with the margin that plotly.js leaves. */
  private DoubleUnaryOperator pixels(String axis, double from, double to) {
    DoubleStream.Builder places = DoubleStream.builder();
    for (JsonNode trace : data) {
      if (trace.has("z") && !trace.has(axis)) {
        JsonNode cells = axis.equals("x") ? trace.at("/z/0") : trace.path("z");
        places.add(0).add(cells.size() * trace.path("d" + axis).asDouble(1));
      }
      trace.path(axis).forEach(value -> places.add(Mark.along(axis, number(value), layout)));
    }
    DoubleSummaryStatistics range = places.build().filter(Double::isFinite).summaryStatistics();
    double width = range.getMax() - range.getMin();
    return value -> {
      double share = width > 0 ? (Mark.along(axis, value, layout) - range.getMin()) / width : 0.5;
      return Double.isFinite(share) ? from + (to - from) * (0.05 + 0.9 * share) : Double.NaN;
    };
  }

  private static double number(JsonNode value) {
    return value.asDouble(Double.NaN);
  }
}
