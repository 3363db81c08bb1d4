package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds where labels cover the least of a plot. */
final class LabelPlaces {
  /** A label's height, with a little air. */
  private static final double LINE = 26;

  /** The lengths of stalk to choose from, shortest first. */
  private static final double[] STALKS = {36, 64, 100, 150};

  private static final double[] STALK_OF_NAMES = {18};

  /** Around the point, starting at the upper right. Screens count y downwards. */
  private static final double[] DEGREES = {-55, -125, 55, 125, -20, -160, 20, 160};

  /** A line counts as a point every so many pixels. */
  private static final double DOTS = 6;

  /** To cover a label, or to leave the plot, is as bad as to cover this many points. */
  private static final int CLASH = 50;

  private final Screen screen;
  private final List<Point2D> ink = new ArrayList<>();
  private final List<Rectangle2D> labels = new ArrayList<>();

  LabelPlaces(ArrayNode data, ObjectNode layout) {
    screen = new Screen(data, layout);
    for (JsonNode trace : data) {
      List<Point2D> points = screen.points(trace);
      ink.addAll(points);
      for (int i = 1; i < points.size() && trace.path("mode").asText().contains("lines"); i++) {
        Point2D from = points.get(i - 1);
        Point2D to = points.get(i);
        for (double share = 0; share < 1; share += DOTS / from.distance(to)) {
          ink.add(
              new Point2D.Double(
                  from.getX() + share * (to.getX() - from.getX()),
                  from.getY() + share * (to.getY() - from.getY())));
        }
      }
    }
  }

  /**
   * Takes a place for a label, and returns the stalk from the point to its nearer side. A mere name
   * stays close to its point, and gets no place if it would cover anything there.
   */
  Optional<Point2D> take(Mark mark) {
    Point2D point = screen.at(mark.x(), mark.y());
    double width = Screen.LETTER * (mark.label().length() + 2);
    Point2D best = null;
    Rectangle2D taken = new Rectangle2D.Double();
    long least = mark.isName() ? 1 : Long.MAX_VALUE;
    for (double length : mark.isName() ? STALK_OF_NAMES : STALKS) {
      for (double degrees : DEGREES) {
        double dx = Math.rint(length * Math.cos(Math.toRadians(degrees)));
        double dy = Math.rint(length * Math.sin(Math.toRadians(degrees)));
        double left = point.getX() + dx - (dx < 0 ? width : 0);
        Rectangle2D box = new Rectangle2D.Double(left, point.getY() + dy - LINE / 2, width, LINE);
        long clashes = labels.stream().filter(box::intersects).count();
        clashes += Screen.AREA.contains(box) ? 0 : 1;
        long covered = CLASH * clashes + ink.stream().filter(box::contains).count();
        if (covered < least) {
          least = covered;
          best = new Point2D.Double(dx, dy);
          taken = box;
        }
      }
    }
    labels.add(taken);
    return Optional.ofNullable(best);
  }
}
