package io.github.coreshape.network;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Arrays on a tree, with the legs of a {@link TreeLayout}. Summing over every edge gives X̂. */
public final class Network implements AutoCloseable {

  public final TreeLayout layout;
  public final int[] ranks;
  private final Tensor[] nodes;

  /** Takes over tensors of doubles in memory. */
  public Network(TreeLayout layout, Tensor[] nodes) {
    this.layout = layout;
    this.nodes = nodes;
    ranks = layout.edges().map(v -> (int) nodes[v].dim(nodes[v].order() - 1)).toArray();
  }

  /** Returns the arrays behind a Tucker decomposition, a train or a tree. */
  public static Network of(NetworkView view) {
    return view.network;
  }

  /**
   * Shows these arrays in the format of another view, whose layout they have but for its lengths.
   */
  public NetworkView shownLike(NetworkView view) {
    return view.over(this);
  }

  /** Shows these arrays as a decomposition, with none of a format's own terms. */
  public NetworkView view() {
    return new NetworkView(this);
  }

  public Tensor node(int node) {
    return nodes[node];
  }

  /** Views a node other than the root as a matrix from its inputs to its edge. */
  public Tensor matrix(int node) {
    return Tensors.viewAs(nodes[node], nodes[node].size() / ranks[node], ranks[node]);
  }

  /** Frees a node's tensor, and takes over one with as many entries in its place. */
  public void replace(int node, Tensor tensor) {
    nodes[node].close();
    nodes[node] = Tensors.viewAs(tensor, layout.lengths(node, ranks));
  }

  /** Returns a new network, in which each mode that has a basis is expanded by it. */
  public Network lift(Map<Integer, Tensor> bases) {
    long[] dims = layout.dims.clone();
    bases.forEach((mode, basis) -> dims[mode] = basis.dim(0));
    Tensor[] lifted = new Tensor[nodes.length];
    for (int node = 0; node < nodes.length; node++) {
      Tensor basis = bases.get(layout.mode(node));
      int axis = layout.children(node).length;
      lifted[node] =
          ModeProducts.expand(nodes[node], basis == null ? Map.of() : Map.of(axis, basis));
    }
    return new Network(layout.withDims(dims), lifted);
  }

  /** Returns the RRE, given that the root is X projected on orthonormal nodes. */
  public double rreOfProjection(Tensor x) {
    double rre = Spectrum.lostShare(nodes[layout.root], x);
    return rre < Spectrum.RESIDUAL_BELOW ? view().rre(x) : rre;
  }

  Tensor box(long[] from, long[] lengths) {
    int[] order = layout.modes(layout.root);
    Tensor inLeafOrder =
        Tensors.viewAs(
            contract(layout.root, from, lengths),
            Arrays.stream(order).mapToLong(mode -> lengths[mode]).toArray());
    int[] back = new int[order.length];
    IntStream.range(0, order.length).forEach(place -> back[order[place]] = place);
    if (IntStream.range(0, order.length).allMatch(place -> order[place] == place)) {
      return inLeafOrder;
    }
    try (inLeafOrder) {
      return inLeafOrder.permute(back);
    }
  }

  /** Returns the subtree under a node as one new matrix of Pᵥ × Rᵥ. */
  public Tensor basis(int node) {
    return Tensors.viewAs(
        contract(node, new long[layout.dims.length], layout.dims), layout.rows(node), ranks[node]);
  }

  private Tensor contract(int node, long[] from, long[] lengths) {
    try (Temporaries temporaries = new Temporaries()) {
      Tensor own = nodes[node];
      Map<Integer, Tensor> bases = new HashMap<>();
      int[] legs = layout.legs(node);
      for (int axis = 0; axis < legs.length; axis++) {
        int leg = legs[axis];
        int child = layout.below(leg);
        if (child < 0 && lengths[leg] < layout.dims[leg]) {
          own = temporaries.add(own.range(axis, from[leg], lengths[leg]));
        } else if (child >= 0 && child != node) {
          Tensor below = temporaries.add(contract(child, from, lengths));
          bases.put(axis, Tensors.viewAs(below, below.size() / ranks[child], ranks[child]));
        }
      }
      return ModeProducts.expand(own, bases);
    }
  }

  @Override
  public void close() {
    Arrays.stream(nodes).forEach(Tensor::close);
  }
}
