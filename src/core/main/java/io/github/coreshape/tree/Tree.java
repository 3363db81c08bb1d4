package io.github.coreshape.tree;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.network.TreeParser;
import io.github.coreshape.storage.Dims;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A rooted tree whose leaves are the modes of a tensor (Definition 5.1).
 *
 * <pre>{@code
 * Tree tree = Tree.parse("((0,1),(2,3))");   // Figure 4
 * tree.children(tree.root());                // [4, 5]
 * }</pre>
 *
 * <p>Nodes 0 to N − 1 are the leaves, by their modes. The inner nodes follow in the order of their
 * closing brackets, so the root is last. Edge v joins node v to its parent, and a shape lists the
 * ranks of the edges in this order.
 *
 * @param text the tree in brackets
 */
public record Tree(String text) {
  /** Checks the tree, and drops its spaces. */
  public Tree {
    text = layout(text).name;
  }

  private static TreeLayout layout(String text) {
    return TreeLayout.bracketed(text, new long[checked(TreeParser.leaves(text).size())]);
  }

  private static int checked(int order) {
    if (order < 1 || order > Dims.MAX_ORDER) {
      throw new BadInputException(
          "A tree cannot have %d modes: take 1 to %d.", order, Dims.MAX_ORDER);
    }
    return order;
  }

  /**
   * Reads a tree such as {@code ((0,1),(2,3))}. It names each mode from 0 on once, and its brackets
   * hold at least two parts each.
   */
  public static Tree parse(String text) {
    return new Tree(text);
  }

  /** Returns the tree of a Tucker decomposition: {@code (0,1,2,3)} (Figure 3). */
  public static Tree star(int order) {
    Stream<String> modes = IntStream.range(0, checked(order)).mapToObj(String::valueOf);
    return parse(modes.collect(Collectors.joining(",", "(", ")")));
  }

  /** Returns the tree of hierarchical Tucker: {@code ((0,1),(2,3))} (Figure 4). */
  public static Tree balanced(int order) {
    return parse(TreeParser.balanced(checked(order)));
  }

  /** Returns N, the number of leaves. */
  public int order() {
    return TreeParser.leaves(text).size();
  }

  /** Returns the number of the root, which is also the number of edges, |V| − 1. */
  public int root() {
    return layout(text).root;
  }

  /** Returns a node's children from left to right; a leaf has none. */
  public List<Integer> children(int node) {
    return IntStream.of(layout(text).children(checkedNode(node))).boxed().toList();
  }

  int checkedNode(int node) {
    if (node < 0 || node > root()) {
      throw new BadInputException(
          "There is no node %d: the nodes of %s are 0 to %d.", node, this, root());
    }
    return node;
  }

  /** Returns the text that {@link #parse} reads back. */
  @Override
  public String toString() {
    return text;
  }
}
