package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.report.Picture;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tree.Tree;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Tensor diagrams as in Figures 3 and 4, in the ink of the plots. A circle is a stored tensor, a
 * line between two is a rank, and a loose line is a mode of X.
 */
public final class TreeDrawing {
  private static final int LEVEL = 62;
  private static final int RADIUS = 15;
  private static final int MARGIN = 22;
  private static final int LEG = 40;

  /** Where a line ends: at a circle of this radius, or loose if that is 0. */
  private record Spot(double x, double y, int radius) {}

  private final Svg svg = new Svg();
  private final List<String> names;
  private final int column;

  private TreeDrawing(List<String> modeNames) {
    names = modeNames.stream().map(Svg::shortened).toList();
    column =
        Math.max(80, Svg.LETTER * names.stream().mapToInt(String::length).max().orElseThrow() + 12);
  }

  /** Draws a bare tree, with the symbols of its ranks. */
  public static Picture of(Tree tree) {
    long[] ones = LongStream.generate(() -> 1).limit(tree.order()).toArray();
    return new TreeDrawing(ModeLabels.plain(tree.order()).names())
        .draw(
            TreeLayout.named(tree.toString(), ones),
            tree.toString(),
            v -> symbol("R", v),
            n -> symbol("I", n));
  }

  /** Draws a train or a tree network, with its ranks on the edges and a name under each mode. */
  static Picture of(NetworkView view, List<String> modeNames) {
    Network network = view.network();
    return new TreeDrawing(modeNames)
        .draw(
            network.layout,
            view.toString(),
            v -> Text.count(network.ranks[v]),
            n -> Text.count(view.dims()[n]));
  }

  static String letter(TreeLayout layout, int node) {
    return layout.isTrain() ? "G" : layout.mode(node) < 0 ? "T" : "A";
  }

  /** A node with a mode stands on the floor, and any other above the middle of its children. */
  private Picture draw(
      TreeLayout layout, String title, IntFunction<String> rank, IntFunction<String> length) {
    List<Integer> places = IntStream.of(layout.modes(layout.root)).boxed().toList();
    int[] heights = new int[layout.root + 1];
    Arrays.setAll(
        heights,
        v ->
            layout.mode(v) >= 0
                ? 0
                : 1 + IntStream.of(layout.children(v)).map(c -> heights[c]).max().orElse(0));
    // A wide star needs steeper lines, to keep their labels apart.
    int level = Math.max(LEVEL, 22 * layout.children(layout.root).length);
    int floor = MARGIN + level * heights[layout.root];
    Spot[] spots = new Spot[layout.root + 1];
    for (int node = 0; node <= layout.root; node++) {
      int mode = layout.mode(node);
      int[] children = layout.children(node);
      double x =
          mode >= 0
              ? column * (places.indexOf(mode) + 0.5)
              : (spots[children[0]].x + spots[children[children.length - 1]].x) / 2;
      spots[node] = new Spot(x, floor - level * heights[node], RADIUS);
      circle(spots[node], symbol(letter(layout, node), node));
      if (mode >= 0) {
        leg(spots[node], mode, length.apply(mode));
      }
      for (int child : children) {
        edge(spots[node], spots[child], rank.apply(child), children.length);
      }
    }
    return svg.finish(column * names.size(), floor + LEG + 38, title);
  }

  private void circle(Spot spot, String label) {
    svg.append(
        "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" stroke=\"currentColor\" fill-opacity=\"0.1\"/>",
        spot.x, spot.y, RADIUS);
    svg.text(spot.x, spot.y + 4, "middle", label);
  }

  /** Puts the rank on the outer side of the line, nearer to the child, where lines have parted. */
  private void edge(Spot parent, Spot child, String rank, int siblings) {
    line(parent, child);
    double along = parent.y == child.y ? 0.35 : siblings > 2 ? 0.78 : 0.6;
    double x = parent.x + along * (child.x - parent.x);
    double y = parent.y + along * (child.y - parent.y);
    boolean left = child.x < parent.x;
    svg.text(
        x + (left ? -5 : 5),
        y - 4,
        left ? "end" : "start",
        "<tspan font-weight=\"bold\">" + rank + "</tspan>");
  }

  private void leg(Spot from, int mode, String length) {
    line(from, new Spot(from.x, from.y + LEG, 0));
    svg.text(from.x, from.y + LEG + 14, "middle", length);
    svg.text(from.x, from.y + LEG + 30, "middle", Html.escapeTags(names.get(mode)));
  }

  private void line(Spot a, Spot b) {
    double length = Math.hypot(b.x - a.x, b.y - a.y);
    double dx = (b.x - a.x) / length;
    double dy = (b.y - a.y) / length;
    svg.append(
        "<line x1=\"%.1f\" y1=\"%.1f\" x2=\"%.1f\" y2=\"%.1f\" stroke=\"currentColor\"/>",
        a.x + dx * a.radius, a.y + dy * a.radius, b.x - dx * b.radius, b.y - dy * b.radius);
  }

  private static String symbol(String letter, int index) {
    return letter + "<tspan dy=\"3\" font-size=\"9\">" + index + "</tspan>";
  }
}
