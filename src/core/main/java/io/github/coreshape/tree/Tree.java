package io.github.coreshape.tree;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.network.TreeParser;
import io.github.coreshape.storage.Dims;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A rooted tree whose leaves are the modes of a tensor (Definition 5.1).
 *
 * <pre>{@code
 * Tree tree = Tree.parse("((0,1),(2,3))");   // Figure 4
 * tree.children(tree.root());                // [4, 5]
 * tree.modes(5);                             // [2, 3]
 * }</pre>
 *
 * <p>Nodes 0 to N − 1 are the leaves, by their modes. The inner nodes follow in the order of their
 * closing brackets, so the root is last. Edge v joins node v to its parent, and a shape lists the
 * ranks of the edges in this order.
 */
public final class Tree {
  private final List<List<Integer>> children;
  private final int order;

  private Tree(List<List<Integer>> children) {
    this.children = children.stream().map(List::copyOf).toList();
    order = (int) children.stream().filter(List::isEmpty).count();
  }

  /**
   * Reads a tree such as {@code ((0,1),(2,3))}. It names each mode from 0 on once, and its brackets
   * hold at least two parts each and nest at most 64 deep.
   */
  public static Tree parse(String text) {
    return new Tree(new TreeParser(text).children());
  }

  /** Returns the tree of a Tucker decomposition: {@code (0,1,2,3)} (Figure 3). */
  public static Tree star(int order) {
    return parse(
        allModes(order).stream().map(String::valueOf).collect(Collectors.joining(",", "(", ")")));
  }

  /** Returns the tree of hierarchical Tucker: {@code ((0,1),(2,3))} (Figure 4). */
  public static Tree balanced(int order) {
    return order == 1 ? star(1) : parse(TreeParser.halves(allModes(order)));
  }

  /**
   * Returns the chain {@code (((0,1),2),3)}. A network on it has leaf matrices, which a {@link
   * TensorTrain} does without.
   */
  public static Tree train(int order) {
    String chain =
        allModes(order).stream()
            .map(String::valueOf)
            .reduce((left, mode) -> "(" + left + "," + mode + ")")
            .orElseThrow();
    return order == 1 ? star(1) : parse(chain);
  }

  private static List<Integer> allModes(int order) {
    if (order < 1 || order > Dims.MAX_ORDER) {
      throw new BadInputException(
          "A tree cannot have %d modes: take 1 to %d.", order, Dims.MAX_ORDER);
    }
    return IntStream.range(0, order).boxed().toList();
  }

  /** Returns N, the number of leaves. */
  public int order() {
    return order;
  }

  /** Returns the number of the root, which is also the number of edges, |V| − 1. */
  public int root() {
    return children.size() - 1;
  }

  /** Returns a node's children from left to right; a leaf has none. */
  public List<Integer> children(int node) {
    checkNode(node);
    return children.get(node);
  }

  void checkNode(int node) {
    if (node < 0 || node > root()) {
      throw new BadInputException(
          "There is no node %d: the nodes of %s are 0 to %d.", node, this, root());
    }
  }

  /** Returns Sᵥ, the modes under a node, from left to right. */
  public List<Integer> modes(int node) {
    return children(node).isEmpty()
        ? List.of(node)
        : children(node).stream().flatMap(child -> modes(child).stream()).toList();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tree tree && children.equals(tree.children);
  }

  @Override
  public int hashCode() {
    return children.hashCode();
  }

  /** Returns the text that {@link #parse} reads back. */
  @Override
  public String toString() {
    return TreeParser.spell(children, root());
  }

  TreeLayout layout(long[] dims) {
    if (order != dims.length) {
      throw new BadInputException(
          "The tree %s has %d modes, but the %s tensor has %d: name each of its modes once.",
          this, order, Text.dims(dims), dims.length);
    }
    return TreeLayout.named(toString(), dims);
  }
}
