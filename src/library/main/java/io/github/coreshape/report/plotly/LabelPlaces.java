package io.github.coreshape.report.plotly;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.awt.geom.Line2D;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Draws marks into a finished figure, each label where it covers the least. */
final class LabelPlaces {
  private static final String NAME = "{arrowwidth: 0.6, standoff: 4, font: {size: 11}}";

  /** Dark on light can be read on either page, and over lines and pictures. */
  private static final String BOX =
      """
      {arrowwidth: 1.2, standoff: 8, borderpad: 3, bordercolor: '#7a7a7a', bgcolor: '#f4f4f4',
       font: {color: '#222222', size: 12}}""";

  /** A label's height, with a little air. */
  private static final double LINE = 26;

  /** The lengths of stalk to choose from, shortest first. */
  private static final double[] STALKS = {36, 64, 100, 150};

  private static final double[] STALKS_OF_NAMES = {18, 36, 64};

  /** Around the point, starting at the upper right. Screens count y downwards. */
  private static final double[] DEGREES = {-55, -125, 55, 125, -20, -160, 20, 160};

  /** To cover a label, or to leave the plot, is as bad as to cover this many points. */
  private static final int CLASH = 50;

  /** A label at a point. A mere name has no ring, and is left out where there is no room. */
  record Mark(double x, double y, String label, boolean isName) {}

  private final Screen screen;

  /** The pieces of all lines. A point is a piece of no length. */
  private final List<Line2D> ink = new ArrayList<>();

  private final List<Rectangle2D> labels = new ArrayList<>();

  private LabelPlaces(ArrayNode data, ObjectNode layout) {
    screen = new Screen(data, layout);
    for (JsonNode trace : data) {
      List<Point2D> points = screen.points(trace);
      int back = trace.path("mode").asText().contains("lines") ? 1 : 0;
      IntStream.range(0, points.size())
          .mapToObj(i -> new Line2D.Double(points.get(Math.max(0, i - back)), points.get(i)))
          .filter(piece -> Double.isFinite(piece.getP1().distance(piece.getP2())))
          .forEach(ink::add);
    }
  }

  /** Adds the rings and the labels. Mere names take the room that is left. */
  static void draw(List<Mark> marks, ArrayNode data, ObjectNode layout) {
    String colour = data.path(0).has("z") ? "#ffffff" : Theme.INK;
    marks.stream()
        .filter(mark -> !mark.isName())
        .map(mark -> Series.ring(mark.label(), mark.x(), mark.y()))
        .forEach(ring -> data.add(ring.with("{marker: {color: %s}}", colour).attributes()));
    LabelPlaces places = new LabelPlaces(data, layout);
    for (Mark mark : marks.stream().sorted(Comparator.comparing(Mark::isName)).toList()) {
      ObjectNode note = places.take(mark);
      if (!note.isEmpty()) {
        note.put("text", Json.plain(mark.label())).put("arrowcolor", colour).put("arrowhead", 0);
        note.put("x", Screen.along("x", layout, mark.x()));
        note.put("y", Screen.along("y", layout, mark.y()));
        note.setAll(Json.object(mark.isName() ? NAME : BOX));
        layout.withArrayProperty("annotations").add(note);
      }
    }
  }

  /**
   * Takes a place for a label, and returns the stalk from the point to its nearer side. A mere name
   * stays close to its point, and gets no stalk if it would cover anything there.
   */
  private ObjectNode take(Mark mark) {
    Point2D point = screen.at(mark.x(), mark.y());
    double width = Screen.LETTER * (mark.label().length() + 2);
    ObjectNode best = Json.object("{}");
    Rectangle2D taken = new Rectangle2D.Double();
    long least = mark.isName() ? 1 : Long.MAX_VALUE;
    for (double length : mark.isName() ? STALKS_OF_NAMES : STALKS) {
      for (double degrees : DEGREES) {
        double dx = Math.rint(length * Math.cos(Math.toRadians(degrees)));
        double dy = Math.rint(length * Math.sin(Math.toRadians(degrees)));
        double left = point.getX() + dx - (dx < 0 ? width : 0);
        Rectangle2D box = new Rectangle2D.Double(left, point.getY() + dy - LINE / 2, width, LINE);
        long clashes = labels.stream().filter(box::intersects).count();
        clashes += Screen.AREA.contains(box) ? 0 : 1;
        long covered = CLASH * clashes + ink.stream().filter(box::intersectsLine).count();
        if (covered < least) {
          least = covered;
          best.put("ax", dx).put("ay", dy).put("xanchor", dx < 0 ? "right" : "left");
          taken = box;
        }
      }
    }
    labels.add(taken);
    return best;
  }
}
