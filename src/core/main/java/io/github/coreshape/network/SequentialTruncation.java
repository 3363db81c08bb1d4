package io.github.coreshape.network;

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
  public static Network of(OrderedTensor x, int[] ranks, OperationCount effort) {
    Network network = run(x, ranks, false, effort);
    boolean precise =
        Spectrum.lostShare(network.node(x.layout.root), x.ordered) < Spectrum.GRAM_RESOLUTION;
    if (precise) {
      network.close();
      network = run(x, ranks, true, effort);
    }
    int[] usable = x.layout.usable(network.ranks);
    if (Arrays.equals(usable, network.ranks)) {
      return network;
    }
    // Cutting X to the usable ranks at once could lose more than the given ranks' tails.
    try (Network wasteful = network;
        Tensor rebuilt = wasteful.reconstruct();
        OrderedTensor again = new OrderedTensor(rebuilt, x.layout)) {
      return run(again, usable, precise, effort);
    }
  }

  /** Makes one pass. A rank above the side that it would cut is lowered to that side. */
  public static Network run(OrderedTensor x, int[] asked, boolean precise, OperationCount effort) {
    TreeLayout layout = x.layout;
    int[] ranks = withinSides(layout, asked);
    Tensor[] nodes = new Tensor[layout.root + 1];
    Rest rest = new Rest(x, ranks, effort);
    for (int node : lowestFirst(layout, ranks)) {
      Tensor basis = rest.leadingVectors(node, precise);
      rest.projectOn(node, basis);
      nodes[node] = basis.viewAs(layout.lengths(node, ranks));
    }
    nodes[layout.root] = rest.take().viewAs(layout.lengths(layout.root, ranks));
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

  /** What is left of X. A node that keeps all of its rows costs neither an SVD nor a product. */
  private static final class Rest {
    private final OrderedTensor x;
    private final int[] ranks;
    private final OperationCount effort;
    private final List<Integer> leaves;

    /** A length for each leaf. A finished node's rank takes the place of its first leaf. */
    private final long[] lengths;

    private Tensor entries;
    private boolean owned;

    Rest(OrderedTensor x, int[] ranks, OperationCount effort) {
      this.x = x;
      this.ranks = ranks;
      this.effort = effort;
      leaves = Arrays.stream(x.layout.modes(x.layout.root)).boxed().toList();
      lengths = leaves.stream().mapToLong(mode -> x.layout.dims[mode]).toArray();
      entries = x.ordered;
    }

    Tensor leadingVectors(int node, boolean precise) {
      if (ranks[node] == rows(node)) {
        return Factors.identity(ranks[node], ranks[node]);
      }
      Tensor unfolded = OperationCount.around(entries, before(node), rows(node));
      return effort.svd(unfolded, 1, ranks[node], precise).vectors();
    }

    void projectOn(int node, Tensor basis) {
      if (ranks[node] < rows(node)) {
        Tensor smaller = effort.project(entries, before(node), basis);
        if (owned) {
          entries.close();
        }
        entries = smaller;
        owned = true;
      }
      Arrays.fill(lengths, first(node), first(node) + x.layout.modes(node).length, 1);
      lengths[first(node)] = ranks[node];
    }

    Tensor take() {
      return owned ? entries : entries.copy();
    }

    private int first(int node) {
      return leaves.indexOf(x.layout.modes(node)[0]);
    }

    private long before(int node) {
      return Arrays.stream(lengths, 0, first(node)).reduce(1, (a, b) -> a * b);
    }

    private long rows(int node) {
      return x.layout.product(node, ranks, node);
    }
  }
}
