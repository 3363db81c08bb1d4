package io.github.coreshape.tree;

import io.github.coreshape.multilinear.Synthetic;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A small random tensor with a random tree, or as a train, and plain ways to check on them. */
public final class Case {
  public final Random random;
  final long[] dims;
  public final String format;
  public final TreeLayout layout;
  public final Tensor x;

  public Case(long seed, int mostOrder, int mostLength) {
    random = new Random(new Random(seed).nextLong());
    dims = random.longs(1 + random.nextInt(mostOrder), 1, mostLength + 1).toArray();
    format = random.nextInt(4) == 0 ? "tt" : tree(random, dims.length).toString();
    layout = TreeLayout.named(format, dims);
    x = Synthetic.of(seed, 2 * random.nextDouble(), 0.01, dims);
  }

  static Tree tree(Random random, int order) {
    List<String> parts = new ArrayList<>(IntStream.range(0, order).mapToObj(n -> "" + n).toList());
    do {
      Collections.shuffle(parts, random);
      List<String> joined = parts.subList(0, Math.min(parts.size(), 2 + random.nextInt(3) / 2));
      String bracket = "(" + String.join(",", joined) + ")";
      joined.clear();
      parts.add(bracket);
    } while (parts.size() > 1);
    return Tree.parse(parts.get(0));
  }

  /** Returns a tensor whose ranks are just these, if they are usable. */
  public static Tensor ofRanks(TreeLayout layout, int[] ranks, Random random) {
    Tensor[] nodes = new Tensor[layout.root + 1];
    Arrays.setAll(nodes, node -> gaussian(random, layout.lengths(node, ranks)));
    return new Network(layout, nodes).view().reconstruct();
  }

  public static Tensor gaussian(Random random, long... dims) {
    double[] values = new double[(int) Arrays.stream(dims).reduce(1, (a, b) -> a * b)];
    Arrays.setAll(values, i -> random.nextGaussian());
    return Tensor.of(values, dims);
  }

  public TreeSvd<?> svd() {
    return layout.isTrain() ? TreeSvd.ofTrain(x) : TreeSvd.of(x, Tree.parse(layout.tree()));
  }

  /** Returns ranks up to each matricization's rows, of which some may be of no use. */
  Shape anyShape() {
    return Shape.of(layout.edges().map(e -> 1 + random.nextInt(layout.side(e) + 1)).toArray());
  }

  public long anyBudget() {
    return layout.cost(layout.smallest())
        + (long) (1.5 * x.size() * Math.pow(random.nextDouble(), 2));
  }

  /** Returns every usable shape within a budget. */
  public List<Shape> shapes(long budget) {
    return shapes(layout, budget);
  }

  /** Does the same for any layout. */
  public static List<Shape> shapes(TreeLayout layout, long budget) {
    List<Shape> shapes = List.of(Shape.of(layout.smallest()));
    for (int e = 0; e < layout.root; e++) {
      int edge = e;
      shapes =
          shapes.stream()
              .flatMap(
                  s -> IntStream.rangeClosed(1, layout.side(edge)).mapToObj(r -> s.with(edge, r)))
              .filter(shape -> layout.fits(shape.toArray(), budget))
              .toList();
    }
    return shapes.stream()
        .filter(s -> Arrays.equals(s.toArray(), layout.usable(s.toArray())))
        .toList();
  }

  /** Measures an RRE entry by entry. */
  public static double rre(Tensor x, Tensor rebuilt) {
    double[] a = x.toArray();
    double[] b = rebuilt.toArray();
    return IntStream.range(0, a.length)
        .mapToDouble(i -> Math.pow((a[i] - b[i]) / x.norm(), 2))
        .sum();
  }
}
