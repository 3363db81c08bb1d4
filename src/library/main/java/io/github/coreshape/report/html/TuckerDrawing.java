package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.report.Picture;
import io.github.coreshape.tensor.Decomposition;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * A tensor beside its core and factors, all at one length for an index. Past three modes,
 * neighbours share a side of a box, whose length is the product of theirs: so the volumes stay to
 * scale. Only a side that would shrink all else to specks is cut short, and the drawing then says
 * so.
 */
final class TuckerDrawing {
  /** The room for the largest box, in pixels. */
  private static final double ROOM = 150;

  /** No side is drawn more than this many times as long as the tensor's second longest. */
  private static final double STEEPEST = 6;

  private static final double LONGEST_INDEX = 22;
  private static final double THINNEST = 1;

  /** A step into the depth goes this far right and this far up: half its length, at 45 degrees. */
  private static final double SLANT = 0.354;

  private static final double GAP = 26;

  /** A box, by its sides in indices. */
  private record Box(double down, double across, double deep) {
    double width() {
      return across + SLANT * deep;
    }

    double height() {
      return down + SLANT * deep;
    }

    Box upTo(double most) {
      return new Box(Math.min(down, most), Math.min(across, most), Math.min(deep, most));
    }
  }

  private final Svg svg = new Svg();
  private final int order;

  /** The first modes of the second and the third side. */
  private int second;

  private int third;
  private final double longest;
  private boolean shortened;
  private final double scale;
  private final double floor;
  private double left = 2;

  private TuckerDrawing(long[] dims, List<Part> parts) {
    order = dims.length;
    groupModes(dims);
    Box tensor = box(dims);
    double[] sides = DoubleStream.of(tensor.down, tensor.across, tensor.deep).sorted().toArray();
    longest = STEEPEST * Math.max(sides[1], Math.ceil(ROOM / LONGEST_INDEX));
    List<Box> boxes =
        Stream.concat(Stream.of(tensor), parts.stream().map(this::box))
            .map(box -> box.upTo(longest))
            .toList();
    double tallest = boxes.stream().mapToDouble(Box::height).max().orElseThrow();
    double widest = boxes.stream().mapToDouble(Box::width).max().orElseThrow();
    scale = Math.min(LONGEST_INDEX, ROOM / Math.max(tallest, widest / 1.3));
    floor = Math.max(20, scale * tallest + 4);
  }

  static Picture of(Decomposition decomposition, List<Part> parts) {
    return new TuckerDrawing(decomposition.dims(), parts).draw(decomposition, parts);
  }

  private Picture draw(Decomposition decomposition, List<Part> parts) {
    column(box(decomposition.dims()), Picture.INK, "tensor", "", Text.dims(decomposition.dims()));
    for (int i = 0; i < parts.size(); i++) {
      Part part = parts.get(i);
      String sign = i == 0 ? "≈" : part.isFactor() ? "×" : "";
      svg.text(left + GAP / 2, floor - 2, "middle", "<tspan font-size=\"18\">" + sign + "</tspan>");
      left += GAP;
      column(box(part), Picture.colour(i), part.name(), part.of(), Text.dims(part.values().dims()));
    }
    String cut = "Dashed: cut short, to " + Text.count((long) longest) + " indices";
    svg.text(2, floor + 76, "start", shortened ? cut : "");
    return svg.finish(left + 2, floor + 82, decomposition + ", drawn to scale");
  }

  /** Takes the two cuts that leave the longest side shortest. */
  private void groupModes(long[] dims) {
    second = 1;
    third = Math.min(2, order);
    double best = Double.POSITIVE_INFINITY;
    for (int a = 1; a < order; a++) {
      for (int b = a + 1; b < order; b++) {
        double most = Math.max(side(dims, 0, a), Math.max(side(dims, a, b), side(dims, b, order)));
        if (most < best) {
          best = most;
          second = a;
          third = b;
        }
      }
    }
  }

  private static double side(long[] dims, int from, int to) {
    return Arrays.stream(dims, from, to).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  private Box box(long[] dims) {
    return new Box(
        side(dims, 0, second), side(dims, second, third), order < 3 ? 0 : side(dims, third, order));
  }

  private Box box(Part part) {
    long[] dims = part.values().dims();
    return part.isFactor()
        ? new Box((double) dims[0], (double) part.values().size() / (double) dims[0], 0)
        : box(dims);
  }

  /** Draws a box on the floor, over three lines of text. */
  private void column(Box whole, String colour, String... lines) {
    Box box = whole.upTo(longest);
    shortened |= !box.equals(whole);
    List<String> texts = Stream.of(lines).map(Svg::shortened).toList();
    int letters = texts.stream().mapToInt(String::length).max().orElseThrow();
    double room = Math.max(scale * box.width(), Svg.LETTER * letters);
    double x = left + (room - scale * box.width()) / 2;
    double width = Math.max(THINNEST, scale * box.across);
    double height = Math.max(THINNEST, scale * box.down);
    double deep = scale * SLANT * box.deep;
    double top = floor - height;
    svg.append(
        "<g fill=\"%1$s\" stroke=\"%1$s\" stroke-linejoin=\"round\" stroke-dasharray=\"%2$s\">",
        colour, box.equals(whole) ? "none" : "5 4");
    svg.append(
        "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\" fill-opacity=\"0.45\"/>",
        x, top, width, height);
    if (deep > 0) {
      String face = "<path d=\"M%.2f %.2fl%.2f %.2f%s%.2fl%.2f %.2fz\" fill-opacity=\"%s\"/>";
      svg.append(face, x, top, deep, -deep, "h", width, -deep, deep, "0.2");
      svg.append(face, x + width, top, deep, -deep, "v", height, -deep, deep, "0.7");
    }
    svg.append("</g>");
    for (int i = 0; i < texts.size(); i++) {
      svg.text(left + room / 2, floor + 20 + 17 * i, "middle", Html.escapeTags(texts.get(i)));
    }
    left += room;
  }
}
