package io.github.coreshape.network;

import static io.github.coreshape.shapes.ShapeSpace.plus;
import static io.github.coreshape.shapes.ShapeSpace.times;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.Edges;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The nodes of a network over given mode lengths, and what its ranks cost.
 *
 * <p>Each axis of a node's array is a <em>leg</em>. Leg n &lt; N is mode n of the tensor, and leg N
 * + v is edge v, which leads up from node v. A node's <em>inputs</em> are all its legs but that
 * one. A leaf has just a mode, core k of a train has core k − 1 and mode k, and the core of a
 * Tucker decomposition has its factors and its whole modes. So one set of algorithms serves all
 * three. Children come before their parents.
 */
public final class TreeLayout implements Edges {
  public static final int NO_MODE = -1;

  /** The name of a Tucker decomposition. */
  public static final String TUCKER = "tucker";

  /** The name of a tensor train. */
  public static final String TRAIN = "tt";

  /** The name of the balanced tree. */
  public static final String BALANCED = "ht";

  /** How commands and files spell the format: one of those names, or a tree in brackets. */
  public final String name;

  public final long[] dims;
  public final int root;
  private final int[][] inputs;
  private final int[][] children;
  private final int[][] modes;

  private TreeLayout(String name, int[][] inputs, long[] dims) {
    this.name = name;
    this.inputs = inputs;
    this.dims = dims.clone();
    root = inputs.length - 1;
    children = new int[root + 1][];
    modes = new int[root + 1][];
    for (int node = 0; node <= root; node++) {
      children[node] =
          Arrays.stream(inputs[node]).map(this::below).filter(child -> child >= 0).toArray();
      modes[node] =
          Arrays.stream(inputs[node])
              .flatMap(leg -> below(leg) < 0 ? IntStream.of(leg) : Arrays.stream(modes[below(leg)]))
              .toArray();
    }
  }

  /** Reads {@code tt}, {@code ht} or a tree in brackets, as a user or a saved fit spells them. */
  public static TreeLayout named(String text, long[] dims) {
    String name = text.strip().toLowerCase(Locale.ROOT);
    String balanced = TreeParser.balanced(dims.length);
    if (name.equals(TRAIN)) {
      return train(dims);
    } else if (name.equals(BALANCED)) {
      return new TreeLayout(name, bracketed(balanced, dims).inputs, dims);
    } else if (name.chars().noneMatch(c -> "(),".indexOf(c) >= 0)) {
      throw new BadInputException(
          "There is no format '%s': take tucker, tt, ht, cp, best, or a tree such as %s.",
          text, balanced);
    }
    return bracketed(text, dims);
  }

  /** Lays out a leaf for each mode, and then a node for each bracket of a tree. */
  public static TreeLayout bracketed(String tree, long[] dims) {
    Stream<int[]> leaves = IntStream.range(0, dims.length).mapToObj(mode -> new int[] {mode});
    Stream<int[]> inner =
        TreeParser.brackets(tree, dims.length).stream()
            .map(children -> IntStream.of(children).map(v -> dims.length + v).toArray());
    return new TreeLayout(
        TreeParser.plain(tree), Stream.concat(leaves, inner).toArray(int[][]::new), dims);
  }

  public static TreeLayout train(long[] dims) {
    int[][] inputs = new int[dims.length][];
    Arrays.setAll(inputs, k -> k == 0 ? new int[] {0} : new int[] {dims.length + k - 1, k});
    return new TreeLayout(TRAIN, inputs, dims);
  }

  /** Lays out a factor for each of some rising modes, and then the core (Remark 5.2). */
  public static TreeLayout tucker(List<Integer> factored, long[] dims) {
    int[] ofCore =
        IntStream.range(0, dims.length)
            .map(n -> factored.contains(n) ? dims.length + factored.indexOf(n) : n)
            .toArray();
    int[][] inputs = new int[factored.size() + 1][];
    Arrays.setAll(inputs, v -> v < factored.size() ? new int[] {factored.get(v)} : ofCore);
    return new TreeLayout(TUCKER, inputs, dims);
  }

  public TreeLayout withDims(long[] newDims) {
    return new TreeLayout(name, inputs, newDims);
  }

  public boolean isTrain() {
    return name.equals(TRAIN);
  }

  /** Returns the node that an edge leads up from, and a negative number for a mode. */
  public int below(int leg) {
    return leg - dims.length;
  }

  /** Returns a node's inputs, and then its edge unless it is the root. */
  public int[] legs(int node) {
    return node == root
        ? inputs[node]
        : IntStream.concat(Arrays.stream(inputs[node]), IntStream.of(dims.length + node)).toArray();
  }

  /** Returns the axis of a node's array that is a leg, or −1 if it has no such leg. */
  public int axis(int node, int leg) {
    return Arrays.stream(legs(node)).boxed().toList().indexOf(leg);
  }

  /** Returns the node that has a mode or an edge among its inputs. */
  public int above(int leg) {
    return IntStream.rangeClosed(0, root).filter(v -> axis(v, leg) >= 0).max().orElseThrow();
  }

  public IntStream edges() {
    return IntStream.range(0, root);
  }

  public int[] children(int node) {
    return children[node];
  }

  /** Returns the mode that is the last input of a node, or {@link #NO_MODE}. */
  public int mode(int node) {
    int last = inputs[node][inputs[node].length - 1];
    return last < dims.length ? last : NO_MODE;
  }

  /** Returns the length of a node's mode, or 1 if it has none. */
  public long modeLength(int node) {
    return mode(node) == NO_MODE ? 1 : dims[mode(node)];
  }

  /** Returns Sᵥ, from left to right. */
  public int[] modes(int node) {
    return modes[node];
  }

  /** Returns Pᵥ, the rows of the node's matricization. */
  public long rows(int node) {
    return Arrays.stream(modes[node]).mapToLong(mode -> dims[mode]).reduce(1, ShapeSpace::times);
  }

  /** Returns the smaller side of the node's matricization, which bounds its rank. */
  public int side(int node) {
    return (int) Math.min(Integer.MAX_VALUE, Math.min(rows(node), rows(root) / rows(node)));
  }

  /**
   * Returns the second edge of a root that is a matrix, or −1. It cuts the tensor as the first one
   * does, so the two lose only once.
   */
  public int twinEdge() {
    return !isTrain() && children[root].length == 2 ? children[root][1] : -1;
  }

  /** Returns the lengths of a node's legs. */
  public long[] lengths(int node, int[] ranks) {
    return Arrays.stream(legs(node))
        .mapToLong(leg -> below(leg) < 0 ? dims[leg] : ranks[below(leg)])
        .toArray();
  }

  /** Returns the product of a node's lengths, leaving out one edge (none, if that is −1). */
  public long product(int node, int[] ranks, int without) {
    long product = modeLength(node);
    for (int child : children[node]) {
      product = child == without ? product : times(product, ranks[child]);
    }
    return node == root || node == without ? product : times(product, ranks[node]);
  }

  /** Returns the count of stored numbers, the left side of (17). */
  @Override
  public long cost(int[] ranks) {
    long cost = 0;
    for (int node = 0; node <= root; node++) {
      cost = plus(cost, product(node, ranks, -1));
    }
    return cost;
  }

  @Override
  public List<Set<Integer>> sides() {
    return edges()
        .mapToObj(edge -> Set.copyOf(Arrays.stream(modes[edge]).boxed().toList()))
        .toList();
  }

  @Override
  public int[] smallest() {
    return edges().map(edge -> 1).toArray();
  }

  /** At each node, no rank is above the product of the other lengths. */
  @Override
  public int[] usable(int[] given) {
    int[] ranks = given.clone();
    int[] before;
    do {
      before = ranks.clone();
      for (int node = 0; node <= root; node++) {
        for (int child : children[node]) {
          long most = Math.min(product(child, ranks, child), product(node, ranks, child));
          ranks[child] = (int) Math.min(ranks[child], most);
        }
      }
    } while (!Arrays.equals(before, ranks));
    return ranks;
  }

  /** A node of a usable shape holds at least the square of each rank that meets it. */
  @Override
  public long leastCost(int[] ranks) {
    long cost = 0;
    for (int node = 0; node <= root; node++) {
      long largest = node == root ? 1 : ranks[node];
      for (int child : children[node]) {
        largest = Math.max(largest, ranks[child]);
      }
      cost = plus(cost, Math.max(product(node, ranks, -1), largest * largest));
    }
    return cost;
  }

  /** Returns a rank of this edge that no usable shape within the budget exceeds. */
  public int affordable(int edge, long budget) {
    return affordable(smallest(), edge, side(edge), budget);
  }

  /** Returns a shape's ranks. A train's may also come with the two outer ones, as in TensorLy. */
  public int[] ranks(Shape shape) {
    int[] ranks = shape.toArray();
    if (isTrain() && ranks.length == root + 2 && ranks[0] == 1 && ranks[root + 1] == 1) {
      return Arrays.copyOfRange(ranks, 1, root + 1);
    }
    if (ranks.length != root) {
      throw new BadInputException(
          "Shape %s has %d ranks, but a %s has %d edges: give %s.",
          shape,
          ranks.length,
          this,
          root,
          isTrain()
              ? "one rank between each two modes"
              : "the leaves' ranks by mode, then the inner brackets' in the order that they close");
    }
    return ranks;
  }

  String inWords() {
    return isTrain() ? "tensor train" : "network on the tree " + tree();
  }

  @Override
  public String toString() {
    return Text.dims(dims) + " tensor as a " + inWords();
  }

  /** Spells the tree of a layout whose leaves are the modes. */
  public String tree() {
    return name.equals(BALANCED) ? TreeParser.balanced(dims.length) : name;
  }
}
