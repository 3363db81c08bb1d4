package io.github.coreshape.report.html;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Text;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tree.Tree;
import io.github.coreshape.tree.TreeNetwork;
import io.github.coreshape.tucker.Tucker;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Tensor diagrams as in Figures 3 and 4, as inline SVG in the colour of the text around them. A
 * circle is a stored tensor, a line between two is a rank, and a loose line is a mode of X.
 */
@Internal
public final class TreeDrawing {
  private static final int LEVEL = 62;
  private static final int RADIUS = 15;
  private static final int MARGIN = 22;
  private static final int LEG = 40;
  private static final int LONGEST_NAME = 18;
  private static final int LETTER = 8;

  /** Where a line ends: at a circle of this radius, or loose if that is 0. */
  private record Spot(double x, double y, int radius) {}

  private final StringBuilder body = new StringBuilder();
  private final List<String> names;
  private final int column;

  private TreeDrawing(int order, List<String> modeNames) {
    names =
        IntStream.range(0, order)
            .mapToObj(mode -> mode < modeNames.size() ? modeNames.get(mode) : "mode " + mode)
            .toList();
    int longest = names.stream().mapToInt(name -> shortened(name).length()).max().orElseThrow();
    column = Math.max(80, LETTER * longest + 12);
  }

  /** Draws a bare tree, with the symbols of its ranks. */
  public static String svg(Tree tree) {
    return new TreeDrawing(tree.order(), List.of())
        .tree(tree, "The tree " + tree, v -> symbol("R", v), n -> symbol("I", n), n -> false);
  }

  /** Draws a Tucker decomposition, a train or a tree network, with its ranks on the edges. */
  public static String svg(Decomposition decomposition) {
    return svg(decomposition, List.of());
  }

  /** Does the same with a name under each mode. */
  public static String svg(Decomposition decomposition, List<String> modeNames) {
    long[] dims = decomposition.dims();
    TreeDrawing drawing = new TreeDrawing(dims.length, modeNames);
    String title = decomposition.toString();
    IntFunction<String> rank = edge -> Text.count(decomposition.shape().rank(edge));
    IntFunction<String> length = mode -> Text.count(dims[mode]);
    if (decomposition instanceof TensorTrain) {
      return drawing.train(title, rank, length);
    }
    return decomposition instanceof Tucker tucker
        ? drawing.tree(Tree.star(dims.length), title, rank, length, tucker::isWhole)
        : drawing.tree(((TreeNetwork) decomposition).tree(), title, rank, length, n -> false);
  }

  private String tree(
      Tree tree,
      String title,
      IntFunction<String> rank,
      IntFunction<String> length,
      IntPredicate isWhole) {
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
      spots[node] = new Spot(centre(leaves.indexOf(node)), floor, isWhole.test(node) ? 0 : RADIUS);
      if (!isWhole.test(node)) {
        circle(spots[node], symbol("A", node));
      }
      leg(spots[node], node, length.apply(node));
    }
    for (int node = tree.order(); node <= tree.root(); node++) {
      List<Integer> children = tree.children(node);
      double x = (spots[children.get(0)].x + spots[children.get(children.size() - 1)].x) / 2;
      spots[node] = new Spot(x, floor - level * heights[node], RADIUS);
      circle(spots[node], symbol("T", node));
      for (int child : children) {
        boolean whole = child < tree.order() && isWhole.test(child);
        edge(spots[node], spots[child], whole ? "" : rank.apply(child), children.size());
      }
    }
    return finish(title, floor);
  }

  private String train(String title, IntFunction<String> rank, IntFunction<String> length) {
    for (int mode = 0; mode < names.size(); mode++) {
      Spot core = new Spot(centre(mode), MARGIN, RADIUS);
      circle(core, symbol("G", mode));
      leg(core, mode, length.apply(mode));
      if (mode > 0) {
        line(new Spot(centre(mode - 1), MARGIN, RADIUS), core);
        text(core.x - column / 2.0, MARGIN - 6, "middle", bold(rank.apply(mode - 1)));
      }
    }
    return finish(title, MARGIN);
  }

  private double centre(int place) {
    return column * (place + 0.5);
  }

  private void circle(Spot spot, String label) {
    append(
        "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" stroke=\"currentColor\" fill-opacity=\"0.1\"/>",
        spot.x, spot.y, RADIUS);
    text(spot.x, spot.y + 4, "middle", label);
  }

  /** Puts the rank on the outer side of the line, nearer to the child, where lines have parted. */
  private void edge(Spot parent, Spot child, String rank, int siblings) {
    line(parent, child);
    double along = siblings > 2 ? 0.78 : 0.6;
    double x = parent.x + along * (child.x - parent.x);
    double y = parent.y + along * (child.y - parent.y);
    boolean left = child.x < parent.x;
    text(x + (left ? -5 : 5), y - 3, left ? "end" : "start", bold(rank));
  }

  private void leg(Spot from, int mode, String length) {
    line(from, new Spot(from.x, from.y + LEG, 0));
    text(from.x, from.y + LEG + 14, "middle", length);
    String name = names.get(mode);
    String tip = shortened(name).equals(name) ? "" : "<title>" + Html.escape(name) + "</title>";
    text(from.x, from.y + LEG + 30, "middle", Html.escape(shortened(name)) + tip);
  }

  private void line(Spot a, Spot b) {
    double length = Math.hypot(b.x - a.x, b.y - a.y);
    double dx = (b.x - a.x) / length;
    double dy = (b.y - a.y) / length;
    append(
        "<line x1=\"%.1f\" y1=\"%.1f\" x2=\"%.1f\" y2=\"%.1f\" stroke=\"currentColor\"/>",
        a.x + dx * a.radius, a.y + dy * a.radius, b.x - dx * b.radius, b.y - dy * b.radius);
  }

  private void text(double x, double y, String anchor, String markup) {
    append("<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>", x, y, anchor, markup);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency of every user.
  private void append(String format, Object... values) {
    body.append(String.format(Locale.ROOT, format, values));
  }

  private static String symbol(String letter, int index) {
    return letter + "<tspan dy=\"3\" font-size=\"9\">" + index + "</tspan>";
  }

  private static String bold(String markup) {
    return "<tspan font-weight=\"bold\">" + markup + "</tspan>";
  }

  private static String shortened(String name) {
    return name.codePointCount(0, name.length()) <= LONGEST_NAME
        ? name
        : name.substring(0, name.offsetByCodePoints(0, LONGEST_NAME - 1)) + "…";
  }

  private String finish(String title, int floor) {
    return String.format(
        Locale.ROOT,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"%1$d\" height=\"%2$d\""
            + " viewBox=\"0 0 %1$d %2$d\" style=\"max-width:100%%;height:auto\""
            + " fill=\"currentColor\" font-family=\"system-ui, sans-serif\" font-size=\"13\">"
            + "<title>%3$s</title>%4$s</svg>",
        column * names.size(),
        floor + LEG + 38,
        Html.escape(title),
        body);
  }
}
