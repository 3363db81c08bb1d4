package io.github.coreshape.network;

import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The algorithm of Theorem 5.4, from the leaves to the root. Each node takes the leading left
 * singular vectors of what is left of X, and X is projected on them; the root is what remains. For
 * a train this is TT-SVD (Oseledets, 2011), and for a star the sequentially truncated HOSVD.
 *
 * <p>The losses of the steps are orthogonal, so they add up to the error. Earlier projections raise
 * no singular value, so each loss is at most that edge's tail in X, and the RRE at most the
 * surrogate.
 */
public final class SequentialTruncation {
  private SequentialTruncation() {}

  /** Decomposes at any ranks. Those that no tensor could use are lowered, which loses nothing. */
  public static Network of(OrderedTensor x, int[] ranks) {
    Network network = run(x, ranks, false);
    boolean precise =
        Spectrum.lostShare(network.node(x.layout.root), x.ordered) < Spectrum.GRAM_RESOLUTION;
    if (precise) {
      network.close();
      network = run(x, ranks, true);
    }
    int[] usable = x.layout.usable(network.ranks);
    if (Arrays.equals(usable, network.ranks)) {
      return network;
    }
    // Cutting X to the usable ranks at once could lose more than the given ranks' tails.
    try (Network wasteful = network;
        Tensor rebuilt = wasteful.view().reconstruct();
        OrderedTensor again = new OrderedTensor(rebuilt, x.layout)) {
      return run(again, usable, precise);
    }
  }

  /** Makes one pass. A rank above the side that it would cut is lowered to that side. */
  public static Network run(OrderedTensor x, int[] asked, boolean precise) {
    TreeLayout layout = x.layout;
    int[] ranks = withinSides(layout, asked);
    Tensor[] nodes = new Tensor[layout.root + 1];
    List<Integer> leaves = Arrays.stream(layout.modes(layout.root)).boxed().toList();
    // The rest of X has a length for each leaf. A node's rank takes the place of its first leaf.
    Tensor rest = x.ordered;
    long[] lengths = rest.dims();
    for (int node : lowestFirst(layout, ranks)) {
      int first = leaves.indexOf(layout.modes(node)[0]);
      long before = Arrays.stream(lengths, 0, first).reduce(1, (a, b) -> a * b);
      long rows = layout.product(node, ranks, node);
      Tensor basis;
      if (ranks[node] == rows) {
        basis = Factors.identity(ranks[node], ranks[node]);
      } else {
        Tensor unfolded = OrderedTensor.around(rest, before, rows);
        basis = x.svd(unfolded, 1, ranks[node], precise).vectors();
        Tensor smaller = x.project(rest, before, basis);
        if (!rest.equals(x.ordered)) {
          rest.close();
        }
        rest = smaller;
      }
      nodes[node] = Tensors.viewAs(basis, layout.lengths(node, ranks));
      Arrays.fill(lengths, first, first + layout.modes(node).length, 1);
      lengths[first] = ranks[node];
    }
    Tensor root = rest.equals(x.ordered) ? rest.copy() : rest;
    nodes[layout.root] = Tensors.viewAs(root, layout.lengths(layout.root, ranks));
    return new Network(layout, nodes);
  }

  private static int[] withinSides(TreeLayout layout, int[] asked) {
    int[] ranks = asked.clone();
    for (int node = 0; node < ranks.length; node++) {
      long most = Math.min(layout.side(node), layout.product(node, ranks, node));
      ranks[node] = (int) Math.min(ranks[node], most);
    }
    return ranks;
  }

  /** Orders the nodes by their count of modes, and then by how much they shrink the tensor. */
  private static int[] lowestFirst(TreeLayout layout, int[] ranks) {
    return layout
        .edges()
        .boxed()
        .sorted(
            Comparator.<Integer>comparingInt(node -> layout.modes(node).length)
                .thenComparingDouble(v -> (double) ranks[v] / layout.product(v, ranks, v)))
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
