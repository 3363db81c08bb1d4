package io.github.coreshape.tree;

import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;

/**
 * A tree tensor network (Definition 5.1): a matrix for each leaf and a tensor for each inner node.
 * Summing over every edge gives X̂.
 *
 * <pre>{@code
 * TreeNetwork network = TreeSvd.of(x, Tree.balanced(4)).truncate(Shape.of(8, 6, 5, 9, 12, 12));
 * Tensor transfer = network.node(4);   // 8x6x12
 * }</pre>
 */
public final class TreeNetwork implements Decomposition {
  private final Tree tree;
  private final Network network;

  TreeNetwork(Tree tree, Network network) {
    this.tree = tree;
    this.network = network;
  }

  /** Returns the tree, which numbers the nodes and edges. */
  public Tree tree() {
    return tree;
  }

  /**
   * Returns a node's tensor. A leaf's is Iₙ × Rₙ. An inner node's has a mode for each child, from
   * left to right, and then one for the edge to its parent, which the root lacks.
   */
  public Tensor node(int node) {
    tree.checkNode(node);
    return network.node(node).withName("");
  }

  /** Returns the ranks of the edges: the leaves' by mode, then the inner nodes' by number. */
  @Override
  public Shape shape() {
    return network.shape();
  }

  @Override
  public long[] dims() {
    return network.dims();
  }

  @Override
  public long parameters() {
    return network.parameters();
  }

  @Override
  public Tensor box(long[] from, long[] lengths) {
    return network.box(from, lengths);
  }

  @Override
  public String toString() {
    return "Network of a " + Text.dims(dims()) + " tensor on " + tree + " at ranks " + shape();
  }

  @Override
  public String format() {
    return network.format();
  }

  @Override
  public String formatInWords() {
    return network.formatInWords();
  }
}
