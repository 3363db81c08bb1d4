package io.github.coreshape.fit.tree;

import io.github.coreshape.base.Progress;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.OrderedTensor;
import io.github.coreshape.network.SequentialTruncation;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.stream.IntStream;

/**
 * HOOI for any tree. For each edge in turn, X is projected on all nodes but the two that the edge
 * joins, and the SVD of that matrix gives the best pair for those others. So the error never rises.
 *
 * <p>The singular values of that matrix also tell what one rank more or less on the edge would gain
 * or lose. Unlike the values of X, they leave out what the other edges lose anyway.
 */
public final class AlternatingSweep {
  /** A sweep that lowers the RRE by less than this share of it is the last. */
  private static final double TOLERANCE = 2e-5;

  /** A subtree with this few rows is applied as one matrix, in one pass. */
  private static final int FEW_ROWS = 1024;

  private final OrderedTensor x;
  private final TreeLayout layout;
  private final Network network;
  private final double[][] localTails;

  /** Prepares to change a network, whose ranks are usable and whose nodes are orthonormal. */
  public AlternatingSweep(OrderedTensor x, Network network) {
    this.x = x;
    this.network = network;
    layout = x.layout;
    localTails = new double[layout.root][];
  }

  /** Decomposes X at some ranks, and sweeps as {@link #run} does. */
  static Network decompose(
      Tensor x, TreeLayout layout, int[] ranks, int mostSweeps, double mostOperations) {
    try (OrderedTensor whole = new OrderedTensor(x, layout)) {
      Network network = SequentialTruncation.of(whole, ranks);
      new AlternatingSweep(whole, network).run(mostSweeps, mostOperations);
      return network;
    }
  }

  /** Sweeps until little is gained, or a limit is met. Tells whether it swept at all. */
  public boolean run(int mostSweeps, double mostOperations) {
    double limit = x.operations.sum() + mostOperations;
    double rre = Spectrum.lostShare(network.node(layout.root), x.ordered);
    if (rre < Spectrum.GRAM_RESOLUTION) {
      return false;
    }
    try (Progress progress = Progress.of("Refining", mostSweeps)) {
      for (int sweep = 0; sweep < mostSweeps; sweep++, progress.step()) {
        network.replace(layout.root, improveChildren(layout.root, x.ordered));
        double before = rre;
        rre = Spectrum.lostShare(network.node(layout.root), x.ordered);
        if (before - rre <= TOLERANCE * rre || x.operations.sum() >= limit) {
          break;
        }
      }
    }
    return true;
  }

  /** Returns, for each edge, the last sweep's tails up to a little past its rank. */
  public double[][] localTails() {
    return localTails;
  }

  /** Fits a node's subtrees to Y, whose rows are the node's, and returns Y projected on them. */
  private Tensor improveChildren(int node, Tensor y) {
    int[] children = layout.children(node);
    for (int i = 0; ; i++) {
      try (Temporaries scope = new Temporaries()) {
        // Twin edges are one cut, so the first is chosen with the second still open.
        boolean twin = node == layout.root && layout.twinEdge() >= 0;
        Tensor z = y;
        long before = 1;
        for (int left = 0; left < i; left++) {
          z = onNode(z, before, children[left], scope);
          before *= network.ranks[children[left]];
        }
        long passed = before * layout.rows(children[i]);
        for (int right = i + 1; right < children.length; right++) {
          int sibling = children[right];
          z = twin ? onInputs(z, passed, sibling, scope) : onNode(z, passed, sibling, scope);
          passed *= network.ranks[sibling];
        }
        improve(children[i], OrderedTensor.around(z, before, layout.rows(children[i])), scope);
        if (twin && i == 1) {
          localTails[children[1]] = new double[localTails[children[0]].length];
        }
        if (i == children.length - 1) {
          return onNode(z, before, children[i], scope).copy();
        }
      }
    }
  }

  /** Fits the subtree under a node to the middle mode of Z. */
  private void improve(int node, Tensor z, Temporaries scope) {
    if (layout.children(node).length == 0) {
      network.replace(node, leading(node, z, scope));
      return;
    }
    int rank = network.ranks[node];
    long rows = z.dim(1);
    long inputs = layout.product(node, network.ranks, node);
    Tensor byRows = z.dim(0) == 1 ? z : scope.add(z.permute(1, 0, 2));
    Tensor pair = Tensors.viewAs(onInputs(byRows, 1, node, scope), inputs, z.size() / rows);
    Tensor above = scope.add(leading(node, pair, scope));
    Tensor fitted = scope.add(improveChildren(node, scope.add(x.project(byRows, rows, above))));
    network.replace(node, x.svd(Tensors.viewAs(fitted, inputs, rank), 0, rank, false).vectors());
  }

  /** Returns the leading vectors of mode 1, and keeps the tails as the edge's local ones. */
  private Tensor leading(int edge, Tensor y, Temporaries scope) {
    int rank = network.ranks[edge];
    int reach = Math.min(layout.side(edge), rank + rank / 3 + 3);
    long side = Math.min(y.dim(1), y.size() / y.dim(1));
    LeftSvd svd = x.svd(y, 1, (int) Math.max(rank, Math.min(reach, side)), false);
    double weight = Math.pow(y.norm() / x.ordered.norm(), 2);
    localTails[edge] =
        IntStream.rangeClosed(0, reach).mapToDouble(r -> weight * svd.spectrum().tail(r)).toArray();
    return scope.add(svd.vectors()).range(1, 0, rank);
  }

  /** Projects the modes under a node, which follow {@code before} entries, on its subtree. */
  private Tensor onNode(Tensor y, long before, int node, Temporaries scope) {
    return scope.add(
        layout.rows(node) <= FEW_ROWS && layout.children(node).length > 0
            ? x.project(y, before, scope.add(network.basis(node)))
            : x.project(onInputs(y, before, node, scope), before, network.matrix(node)));
  }

  /** Does what {@link #onNode} does, short of the node's own tensor. */
  private Tensor onInputs(Tensor y, long before, int node, Temporaries scope) {
    for (int child : layout.children(node)) {
      y = onNode(y, before, child, scope);
      before *= network.ranks[child];
    }
    return y;
  }
}
