package io.github.coreshape.tree;

import static io.github.coreshape.packing.ShapeSpace.plus;
import static io.github.coreshape.packing.ShapeSpace.times;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.SmallBudgetException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of a network over given mode lengths, and what its ranks cost.
 *
 * <p>A node's <em>inputs</em> are its children's edges, then at most one mode of the tensor. A leaf
 * has just a mode, and core k of a train has core k − 1 and mode k, so one set of algorithms serves
 * both. Children come before their parents, and edge v leads up from node v.
 */
public final class TreeLayout {
  static final int NO_MODE = -1;

  /** The name of a tensor train. */
  public static final String TRAIN = "tt";

  /** The name of the balanced tree. */
  public static final String BALANCED = "ht";

  /** The tree, or null for a train. */
  public final @Nullable Tree tree;

  /** How the user spelt the format: {@code tt}, {@code ht} or the tree. */
  public final String name;

  final long[] dims;
  public final int root;
  private final int[][] children;
  private final int[][] modes;

  private TreeLayout(String name, @Nullable Tree tree, long[] dims) {
    this.name = name;
    this.tree = tree;
    this.dims = dims.clone();
    root = tree == null ? dims.length - 1 : tree.root();
    children = new int[root + 1][];
    modes = new int[root + 1][];
    for (int node = 0; node <= root; node++) {
      if (tree == null) {
        children[node] = node == 0 ? new int[0] : new int[] {node - 1};
        modes[node] = IntStream.rangeClosed(0, node).toArray();
      } else {
        children[node] = tree.children(node).stream().mapToInt(Integer::intValue).toArray();
        modes[node] = tree.modes(node).stream().mapToInt(Integer::intValue).toArray();
      }
    }
  }

  public static TreeLayout of(Tree tree, long[] dims) {
    if (tree.order() != dims.length) {
      throw new BadInputException(
          "The tree %s has %d modes, but the %s tensor has %d: name each of its modes once.",
          tree, tree.order(), Text.dims(dims), dims.length);
    }
    return new TreeLayout(tree.toString(), tree, dims);
  }

  /** Reads {@code tt}, {@code ht} or a tree in brackets, as a user or a saved fit spells them. */
  public static TreeLayout named(String text, long[] dims) {
    String name = text.strip().toLowerCase(Locale.ROOT);
    if (name.equals(TRAIN)) {
      return train(dims);
    }
    if (name.equals(BALANCED)) {
      return new TreeLayout(BALANCED, Tree.balanced(dims.length), dims);
    }
    if (name.chars().anyMatch(c -> c == '(' || c == ')' || c == ',')) {
      return of(new TreeParser(text).tree(dims.length), dims);
    }
    throw new BadInputException(
        "There is no format '%s': take tucker, tt, ht, best, or a tree such as %s.",
        text, Tree.balanced(dims.length));
  }

  public static TreeLayout train(long[] dims) {
    return new TreeLayout(TRAIN, null, dims);
  }

  TreeLayout withDims(long[] newDims) {
    return new TreeLayout(name, tree, newDims);
  }

  public IntStream edges() {
    return IntStream.range(0, root);
  }

  public int[] children(int node) {
    return children[node];
  }

  /** Returns the mode that is an input of this node, or {@link #NO_MODE}. */
  int mode(int node) {
    return node < dims.length ? node : NO_MODE;
  }

  /** Returns the length of a node's mode, or 1 if it has none. */
  long modeLength(int node) {
    return mode(node) == NO_MODE ? 1 : dims[node];
  }

  /** Returns Sᵥ, from left to right. */
  public int[] modes(int node) {
    return modes[node];
  }

  /** Returns Pᵥ, the rows of the node's matricization. */
  long rows(int node) {
    return Arrays.stream(modes[node]).mapToLong(mode -> dims[mode]).reduce(1, ShapeSpace::times);
  }

  /** Returns the smaller side of the node's matricization, which bounds its rank. */
  public int side(int node) {
    return (int) Math.min(Integer.MAX_VALUE, Math.min(rows(node), rows(root) / rows(node)));
  }

  /** Tells whether the root is a matrix between two edges, which cut the tensor the same way. */
  public boolean hasTwinEdges() {
    return tree != null && children[root].length == 2;
  }

  /** Returns the lengths of a node's tensor: its inputs, then its edge unless it is the root. */
  long[] lengths(int node, int[] ranks) {
    LongStream.Builder lengths = LongStream.builder();
    Arrays.stream(children[node]).forEach(child -> lengths.add(ranks[child]));
    if (mode(node) != NO_MODE) {
      lengths.add(dims[node]);
    }
    return (node == root ? lengths : lengths.add(ranks[node])).build().toArray();
  }

  /** Returns the product of a node's lengths, leaving out one edge (none, if that is −1). */
  long product(int node, int[] ranks, int without) {
    long product = modeLength(node);
    for (int child : children[node]) {
      product = child == without ? product : times(product, ranks[child]);
    }
    return node == root || node == without ? product : times(product, ranks[node]);
  }

  /** Returns the count of stored numbers, the left side of (17). */
  public long cost(int[] ranks) {
    long cost = 0;
    for (int node = 0; node <= root; node++) {
      cost = plus(cost, product(node, ranks, -1));
    }
    return cost;
  }

  public boolean fits(int[] ranks, long budget) {
    return cost(ranks) <= Math.min(budget, Long.MAX_VALUE - 1);
  }

  public List<Set<Integer>> sides() {
    return edges()
        .mapToObj(edge -> Set.copyOf(Arrays.stream(modes[edge]).boxed().toList()))
        .toList();
  }

  public int[] ones() {
    return edges().map(edge -> 1).toArray();
  }

  /**
   * Lowers the ranks to what a tensor can use: at each node, no rank above the product of the other
   * lengths. Every network at the old ranks equals one at the new.
   */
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

  /**
   * Returns a cost that no usable shape with at least these ranks is below: there, a node holds at
   * least the square of each rank that meets it.
   */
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
    int[] ranks = ones();
    int low = 1;
    for (int high = side(edge); low < high; ) {
      ranks[edge] = (low + high + 1) >>> 1;
      if (leastCost(ranks) <= budget) {
        low = ranks[edge];
      } else {
        high = ranks[edge] - 1;
      }
    }
    return low;
  }

  public void checkBudget(long budget) {
    if (!fits(ones(), budget)) {
      throw new SmallBudgetException(
          "A budget of %s is too small for a %s tensor as a %s: the least is %s, with all ranks 1.",
          Text.count(budget), Text.dims(dims), this, Text.count(cost(ones())));
    }
  }

  /** Returns a shape's ranks. A train's may also come with the two outer ones, as in TensorLy. */
  public int[] ranks(Shape shape) {
    int[] ranks = shape.toArray();
    if (tree == null && ranks.length == root + 2 && ranks[0] == 1 && ranks[root + 1] == 1) {
      return Arrays.copyOfRange(ranks, 1, root + 1);
    }
    if (ranks.length != root) {
      throw new BadInputException(
          "Shape %s has %d ranks, but a %s of order %d has %d edges: give %s.",
          shape,
          ranks.length,
          this,
          dims.length,
          root,
          tree == null
              ? "one rank between each two modes"
              : "the leaves' ranks by mode, then the inner brackets' in the order that they close");
    }
    return ranks;
  }

  @Override
  public String toString() {
    return tree == null ? "tensor train" : "network on the tree " + tree;
  }
}
