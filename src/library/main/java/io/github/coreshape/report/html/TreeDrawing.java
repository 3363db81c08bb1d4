package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.report.Picture;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tree.Tree;
import io.github.coreshape.tree.TreeNetwork;
import java.util.List;
import java.util.function.IntFunction;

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
    return new TreeDrawing(ModeLabels.plain(tree.order()).names())
        .tree(tree, tree.toString(), v -> symbol("R", v), n -> symbol("I", n));
  }

  /** Draws a train or a tree network, with its ranks on the edges and a name under each mode. */
  static Picture of(Decomposition decomposition, List<String> modeNames) {
    long[] dims = decomposition.dims();
    TreeDrawing drawing = new TreeDrawing(modeNames);
    String title = decomposition.toString();
    IntFunction<String> rank = edge -> Text.count(decomposition.shape().rank(edge));
    IntFunction<String> length = mode -> Text.count(dims[mode]);
    return decomposition instanceof TreeNetwork network
        ? drawing.tree(network.tree(), title, rank, length)
        : drawing.train(title, rank, length);
  }

  private Picture tree(
      Tree tree, String title, IntFunction<String> rank, IntFunction<String> length) {
    List<Integer> leaves = tree.modes(tree.root());
    int[] heights = new int[tree.root() + 1];
    for (int node = tree.order(); node <= tree.root(); node++) {
      heights[node] = 1 + tree.children(node).stream().mapToInt(v -> heights[v]).max().orElse(0);
    }
    // A wide star needs steeper lines, to keep their labels apart.
    int level = Math.max(LEVEL, 22 * tree.children(tree.root()).size());
    int floor = MARGIN + level * heights[tree.root()];
    Spot[] spots = new Spot[tree.root() + 1];
    for (int node = 0; node < tree.order(); node++) {
      spots[node] = new Spot(centre(leaves.indexOf(node)), floor, RADIUS);
      circle(spots[node], symbol("A", node));
      leg(spots[node], node, length.apply(node));
    }
    for (int node = tree.order(); node <= tree.root(); node++) {
      List<Integer> children = tree.children(node);
      double x = (spots[children.get(0)].x + spots[children.get(children.size() - 1)].x) / 2;
      spots[node] = new Spot(x, floor - level * heights[node], RADIUS);
      circle(spots[node], symbol("T", node));
      for (int child : children) {
        edge(spots[node], spots[child], rank.apply(child), children.size());
      }
    }
    return finish(title, floor);
  }

  private Picture train(String title, IntFunction<String> rank, IntFunction<String> length) {
    for (int mode = 0; mode < names.size(); mode++) {
      Spot core = new Spot(centre(mode), MARGIN, RADIUS);
      circle(core, symbol("G", mode));
      leg(core, mode, length.apply(mode));
      if (mode > 0) {
        line(new Spot(centre(mode - 1), MARGIN, RADIUS), core);
        svg.text(core.x - column / 2.0, MARGIN - 6, "middle", bold(rank.apply(mode - 1)));
      }
    }
    return finish(title, MARGIN);
  }

  private double centre(int place) {
    return column * (place + 0.5);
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
    double along = siblings > 2 ? 0.78 : 0.6;
    double x = parent.x + along * (child.x - parent.x);
    double y = parent.y + along * (child.y - parent.y);
    boolean left = child.x < parent.x;
    svg.text(x + (left ? -5 : 5), y - 3, left ? "end" : "start", bold(rank));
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

  private static String bold(String markup) {
    return "<tspan font-weight=\"bold\">" + markup + "</tspan>";
  }

  private Picture finish(String title, int floor) {
    return svg.finish(column * names.size(), floor + LEG + 38, title);
  }
}
