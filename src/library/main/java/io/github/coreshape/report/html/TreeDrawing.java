package io.github.coreshape.report.html;

import io.github.coreshape.base.Text;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.report.Picture;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tree.Tree;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.math3.geometry.euclidean.twod.Vector2D;

/**
 * Tensor diagrams as in Figures 3 and 4, in the ink of the plots. A circle is a stored tensor, a
 * line between two is a rank, and a loose line is a mode of X.
 */
public final class TreeDrawing {
  private static final int LEVEL = 62;
  private static final int RADIUS = 15;
  private static final int MARGIN = 22;
  private static final int LEG = 40;

  private TreeDrawing() {}

  /** Draws a bare tree, with the symbols of its ranks. */
  public static Picture of(Tree tree) {
    long[] ones = LongStream.generate(() -> 1).limit(tree.order()).toArray();
    TreeLayout layout = TreeLayout.named(tree.toString(), ones);
    List<String> names = ModeLabels.plain(tree.order()).names();
    return draw(layout, names, tree.toString(), v -> symbol("R", v), n -> symbol("I", n));
  }

  /** Draws a train or a tree network, with its ranks on the edges and a name under each mode. */
  static Picture of(NetworkView view, List<String> modeNames) {
    List<String> names = modeNames.stream().map(Svg::shortened).toList();
    IntFunction<String> rank = v -> Text.count(Network.of(view).ranks[v]);
    return draw(
        Network.of(view).layout, names, view.toString(), rank, n -> Text.count(view.dims()[n]));
  }

  static String letter(TreeLayout layout, int node) {
    return layout.isTrain() ? "G" : layout.mode(node) < 0 ? "T" : "A";
  }

  /** A node with a mode stands on the floor, and any other above the middle of its children. */
  private static Picture draw(
      TreeLayout layout,
      List<String> names,
      String title,
      IntFunction<String> rank,
      IntFunction<String> length) {
    int letters = names.stream().mapToInt(String::length).max().orElseThrow();
    int column = Math.max(80, Svg.LETTER * letters + 12);
    // A wide star needs steeper lines, to keep their labels apart.
    int level = Math.max(LEVEL, 22 * layout.children(layout.root).length);
    int floor = MARGIN + level * height(layout, layout.root);
    Svg svg = new Svg();
    Vector2D[] spots = new Vector2D[layout.root + 1];
    for (int node = 0; node <= layout.root; node++) {
      int mode = layout.mode(node);
      int[] children = layout.children(node);
      double x =
          mode >= 0
              ? column * (ArrayUtils.indexOf(layout.modes(layout.root), mode) + 0.5)
              : (spots[children[0]].getX() + spots[children[children.length - 1]].getX()) / 2;
      spots[node] = new Vector2D(x, floor - level * height(layout, node));
      svg.circle(x, spots[node].getY(), RADIUS, Svg.INK, 0.1);
      svg.text(x, spots[node].getY(), symbol(letter(layout, node), node));
      if (mode >= 0) {
        svg.line(x, floor + RADIUS, x, floor + LEG);
        svg.text(x, floor + LEG + 9, length.apply(mode));
        svg.text(x, floor + LEG + 25, names.get(mode));
      }
      for (int child : children) {
        edge(svg, spots[node], spots[child], rank.apply(child), children.length > 2 ? 0.78 : 0.6);
      }
    }
    return svg.picture(column * names.size(), floor + LEG + 38, title);
  }

  private static int height(TreeLayout layout, int node) {
    IntStream below = IntStream.of(layout.children(node)).map(child -> height(layout, child));
    return layout.mode(node) >= 0 ? 0 : 1 + below.max().orElse(0);
  }

  /** Puts the rank on the outer side of the line, so far along it that the lines have parted. */
  private static void edge(Svg svg, Vector2D parent, Vector2D child, String rank, double along) {
    Vector2D way = child.subtract(parent);
    Vector2D from = parent.add(RADIUS, way.normalize());
    Vector2D to = child.subtract(RADIUS, way.normalize());
    svg.line(from.getX(), from.getY(), to.getX(), to.getY());
    Vector2D at = parent.add(way.getY() == 0 ? 0.35 : along, way);
    svg.styled(
        "font-weight='bold' text-anchor='%s'".formatted(way.getX() < 0 ? "end" : "start"),
        () -> svg.text(at.getX() + Math.copySign(5, way.getX()), at.getY() - 9, rank));
  }

  private static String symbol(String letter, int index) {
    return letter + StringUtils.replaceChars("" + index, "0123456789", "₀₁₂₃₄₅₆₇₈₉");
  }
}
