package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.report.Picture;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * A tensor beside its core and factors, all at one length for an index. Past three modes,
 * neighbours share a side of a box, whose length is the product of theirs: so the volumes stay to
 * scale. Only a side that would shrink all else to specks is cut short, which the drawing says.
 */
final class TuckerDrawing {
  /** The room for the largest box, in pixels. */
  private static final double ROOM = 150;

  /** No side is drawn more than this many times as long as the tensor's second longest. */
  private static final double STEEPEST = 6;

  private static final double LONGEST_INDEX = 22;
  private static final double GAP = 26;

  /** A box, by its sides in indices. */
  private record Box(double down, double across, double deep) {
    /** Parts the modes into three sides, of which the last two start at the cuts. */
    static Box of(long[] dims, int... cuts) {
      return new Box(
          Dims.cells(Arrays.copyOfRange(dims, 0, cuts[0])),
          Dims.cells(Arrays.copyOfRange(dims, cuts[0], cuts[1])),
          dims.length < 3 ? 0 : Dims.cells(Arrays.copyOfRange(dims, cuts[1], dims.length)));
    }

    double[] sortedSides() {
      return DoubleStream.of(down, across, deep).sorted().toArray();
    }

    double width() {
      return across + Svg.SLANT * deep;
    }

    double height() {
      return down + Svg.SLANT * deep;
    }

    Box upTo(double most) {
      return new Box(Math.min(down, most), Math.min(across, most), Math.min(deep, most));
    }
  }

  private TuckerDrawing() {}

  static Picture of(Decomposition decomposition, List<Part> parts) {
    int[] cuts = cuts(decomposition.dims());
    List<Box> whole = new ArrayList<>(List.of(Box.of(decomposition.dims(), cuts)));
    List<List<String>> captions = new ArrayList<>();
    captions.add(List.of("tensor", "", Text.dims(decomposition.dims())));
    for (Part part : parts) {
      long[] dims = part.values().dims();
      whole.add(part.isFactor() ? Box.of(dims, 1, dims.length) : Box.of(dims, cuts));
      captions.add(Stream.of(part.name(), part.of(), Text.dims(dims)).map(Svg::shortened).toList());
    }
    double longest =
        STEEPEST * Math.max(whole.get(0).sortedSides()[1], Math.ceil(ROOM / LONGEST_INDEX));
    List<Box> boxes = whole.stream().map(box -> box.upTo(longest)).toList();
    double tallest = boxes.stream().mapToDouble(Box::height).max().orElseThrow();
    double widest = boxes.stream().mapToDouble(Box::width).max().orElseThrow();
    double scale = Math.min(LONGEST_INDEX, ROOM / Math.max(tallest, widest / 1.3));
    double floor = Math.max(20, scale * tallest + 4);

    Svg svg = new Svg();
    double left = 2;
    for (int i = 0; i < boxes.size(); i++) {
      Box box = boxes.get(i);
      int letters = captions.get(i).stream().mapToInt(String::length).max().orElseThrow();
      double room = Math.max(scale * box.width(), Svg.LETTER * letters);
      double x = left + (room - scale * box.width()) / 2;
      double height = scale * box.down;
      String colour = i == 0 ? Svg.INK : Picture.colour(i - 1);
      svg.styled(
          box.equals(whole.get(i)) ? "" : "stroke-dasharray='5 4'",
          () ->
              svg.box(x, floor - height, scale * box.across, height, scale * box.deep, "", colour));
      for (int line = 0; line < 3; line++) {
        svg.text(left + room / 2, floor + 15 + 17 * line, captions.get(i).get(line));
      }
      left += room + GAP;
      double gap = left - GAP / 2;
      String times = i < parts.size() && parts.get(i).isFactor() ? "×" : "";
      String sign = i == 0 ? "≈" : times;
      svg.styled("font-size='20'", () -> svg.text(gap, floor - 7, sign));
    }
    String cut = "Dashed: cut short, to " + Text.count((long) longest) + " indices";
    svg.note(2, floor + 71, boxes.equals(whole) ? "" : cut);
    return svg.picture(left, floor + 82, decomposition + ", drawn to scale");
  }

  /** Takes the two cuts that leave the longest side shortest. */
  private static int[] cuts(long[] dims) {
    int[] best = {1, Math.min(2, dims.length)};
    for (int a = 1; a < dims.length; a++) {
      for (int b = a + 1; b < dims.length; b++) {
        if (Box.of(dims, a, b).sortedSides()[2] < Box.of(dims, best).sortedSides()[2]) {
          best = new int[] {a, b};
        }
      }
    }
    return best;
  }
}
