package io.github.coreshape.tree;

import io.github.coreshape.base.Text;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.tensor.Tensor;

/**
 * A tree tensor network (Definition 5.1): a matrix for each leaf and a tensor for each inner node.
 * Summing over every edge gives X̂. Its shape has the ranks of the edges: the leaves' by mode, then
 * the inner nodes' by number.
 *
 * <pre>{@code
 * TreeNetwork network = TreeSvd.of(x, Tree.balanced(4)).truncate(Shape.of(8, 6, 5, 9, 12, 12));
 * Tensor transfer = network.node(4);   // 8x6x12
 * }</pre>
 */
public final class TreeNetwork extends NetworkView {
  TreeNetwork(Network network) {
    super(network);
  }

  /** Returns the tree, which numbers the nodes and edges. */
  public Tree tree() {
    return Tree.parse(Network.of(this).layout.tree());
  }

  /**
   * Returns a node's tensor. A leaf's is Iₙ × Rₙ. An inner node's has a mode for each child, from
   * left to right, and then one for the edge to its parent, which the root lacks.
   */
  public Tensor node(int node) {
    return Network.of(this).node(tree().checkedNode(node)).withName("");
  }

  @Override
  public String toString() {
    return "Network of a " + Text.dims(dims()) + " tensor on " + tree() + " at ranks " + shape();
  }

  @Override
  protected TreeNetwork over(Network other) {
    return new TreeNetwork(other);
  }

  /** Shows a train or a tree in its public form, which shares the tensors. */
  public static NetworkView viewOf(Network network) {
    return network.layout.isTrain() ? new TensorTrain(network) : new TreeNetwork(network);
  }
}
