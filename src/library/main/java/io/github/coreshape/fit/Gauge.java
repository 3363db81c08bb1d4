package io.github.coreshape.fit;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Changes of basis on the edges of a network. An invertible matrix on one end of an edge and its
 * inverse on the other leave the tensor as it is.
 */
public final class Gauge {
  /** Added to the shares of a spectrum, so that each has an inverse. */
  private static final double JITTER = 1e-13;

  private final TreeLayout layout;
  private final Network network;

  /** Works on a copy, with each node multiplied by a factor. */
  private Gauge(Network given, IntToDoubleFunction factor) {
    layout = given.layout;
    Tensor[] nodes = new Tensor[layout.root + 1];
    for (int v = 0; v < nodes.length; v++) {
      double[] entries = Columns.scaled(factor.applyAsDouble(v), given.node(v).toArray());
      nodes[v] = Tensor.of(entries, given.node(v).dims());
    }
    network = new Network(layout, nodes);
  }

  /**
   * Lowers the sum of all squares. First all nodes get the same norm. Then each edge in turn gets
   * the basis in which both ends have the same diagonal Gram matrix.
   */
  public static Network balanced(Network given) {
    double[] norms = norms(given);
    double mean = Math.exp(Arrays.stream(norms).map(Math::log).sum() / norms.length);
    Gauge gauge = new Gauge(given, v -> mean == 0 ? 1 : mean / norms[v]);
    for (int edge = 0; edge < given.layout.root && mean > 0; edge++) {
      gauge.turn(edge, edge, -1);
      gauge.turn(edge, gauge.parent(edge), 0.5);
    }
    return gauge.network;
  }

  /** Returns the norm of each node. */
  public static double[] norms(Network of) {
    return IntStream.rangeClosed(0, of.layout.root).mapToDouble(v -> of.node(v).norm()).toArray();
  }

  /**
   * Returns a multiple of a network as the rest of the library expects it: all nodes but the root
   * have orthonormal columns, and at the root the largest component of each edge is first.
   */
  public static NetworkView orthonormal(NetworkView given, double multiple) {
    int root = Network.of(given).layout.root;
    Gauge gauge = new Gauge(Network.of(given), v -> v == root ? multiple : 1);
    for (int edge = 0; edge < root; edge++) {
      Tensor node = gauge.network.matrix(edge);
      Tensor basis = Factors.orthonormal(node);
      gauge.multiply(gauge.parent(edge), edge, ModeProducts.project(basis, Map.of(0, node)));
      gauge.network.replace(edge, basis);
    }
    Arrays.stream(gauge.layout.children(root)).forEach(edge -> gauge.turn(edge, root, 0));
    return gauge.network.shownLike(given);
  }

  /** With V Σ the left half of the SVD at one end, the lower end takes V Σᵖ and the upper V Σ⁻ᵖ. */
  private void turn(int edge, int end, double power) {
    int rank = network.ranks[edge];
    double norm = network.node(end).norm();
    LeftSvd svd = LeftSvd.of(network.node(end), axis(end, edge), rank, Precision.DOUBLE);
    double[] shares = Arrays.copyOf(svd.spectrum().shares(), rank);
    for (int node : new int[] {edge, parent(edge)}) {
      double p = node == edge ? power : -power;
      DoubleUnaryOperator size = share -> Math.pow(Math.sqrt(share + JITTER) * norm, p);
      Tensor turn = svd.vectors().copy();
      Slices.scale(turn, 1, Arrays.stream(shares).map(size).toArray());
      multiply(node, edge, turn);
    }
    svd.vectors().close();
  }

  /** Multiplies a node by a matrix along one of its edges, and frees the matrix. */
  private void multiply(int node, int edge, Tensor matrix) {
    Map<Integer, Tensor> along = Map.of(axis(node, edge), matrix);
    network.replace(node, ModeProducts.project(network.node(node), along));
    matrix.close();
  }

  private int parent(int edge) {
    return layout.above(layout.dims.length + edge);
  }

  private int axis(int node, int edge) {
    return layout.axis(node, layout.dims.length + edge);
  }
}
