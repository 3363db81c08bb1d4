package io.github.coreshape.fit.missing;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Changes of basis on the edges of a network. An invertible matrix on one end of an edge and its
 * inverse on the other leave the tensor as it is.
 */
final class Gauge {
  /** Added to a Gram matrix, as a share of its largest eigenvalue, so that it has an inverse. */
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
  static Network balanced(Network given) {
    double[] norms = norms(given).toArray();
    double mean = Math.exp(Arrays.stream(norms).map(Math::log).sum() / norms.length);
    Gauge gauge = new Gauge(given, v -> mean == 0 ? 1 : mean / norms[v]);
    for (int edge = 0; edge < given.layout.root && mean > 0; edge++) {
      gauge.turn(edge, edge, -0.5);
      gauge.turn(edge, gauge.parent(edge), 0.25);
    }
    return gauge.network;
  }

  /** Returns ‖θ‖², which the ridge multiplies, once the network is balanced. */
  static double weight(NetworkView given) {
    try (Network balanced = balanced(given.network())) {
      return norms(balanced).map(norm -> norm * norm).sum();
    }
  }

  private static DoubleStream norms(Network network) {
    return IntStream.rangeClosed(0, network.layout.root).mapToDouble(v -> network.node(v).norm());
  }

  /**
   * Returns a multiple of a network as the rest of the library expects it: all nodes but the root
   * have orthonormal columns, and at the root the largest component of each edge is first.
   */
  static NetworkView orthonormal(NetworkView given, double multiple) {
    int root = given.network().layout.root;
    Gauge gauge = new Gauge(given.network(), v -> v == root ? multiple : 1);
    for (int edge = 0; edge < root; edge++) {
      Tensor basis = Factors.orthonormal(gauge.network.matrix(edge));
      Tensor rest =
          ModeProducts.project(gauge.network.matrix(edge), Map.of(0, basis)).permute(1, 0);
      gauge.multiply(gauge.parent(edge), edge, rest);
      gauge.network.replace(edge, basis);
    }
    Arrays.stream(gauge.layout.children(root)).forEach(edge -> gauge.turn(edge, root, 0));
    return given.over(gauge.network);
  }

  /** With V S Vᵀ the Gram matrix at one end, the lower end takes V Sᵖ and the upper V S⁻ᵖ. */
  private void turn(int edge, int end, double power) {
    try (Tensor rows = network.node(end).unfold(axis(end, edge));
        Matrix gram = Matrix.zeros(network.ranks[edge], network.ranks[edge])) {
      // Squares of the entries as they are might overflow.
      double norm = Math.max(rows.norm(), Double.MIN_NORMAL);
      Blas.copy(rows.array().matrix(), 1 / norm, rows.array().matrix());
      Blas.addGram(rows.array().matrix(), gram);
      Lapack.Eigen eigen = Lapack.eigen(gram, gram.rows());
      double[][] v = Columns.taken(eigen.vectors());
      double jitter = JITTER * eigen.values()[0] + Double.MIN_NORMAL;
      for (int node : new int[] {edge, parent(edge)}) {
        double p = node == edge ? power : -power;
        IntToDoubleFunction size = k -> Math.pow((eigen.values()[k] + jitter) * norm * norm, p);
        double[][] columns = Columns.of(v.length, k -> Columns.scaled(size.applyAsDouble(k), v[k]));
        multiply(node, edge, Columns.toTensor(columns));
      }
    }
  }

  /** Multiplies a node by a matrix along one of its edges, and frees the matrix. */
  private void multiply(int node, int edge, Tensor matrix) {
    try (matrix) {
      network.replace(
          node, ModeProducts.project(network.node(node), Map.of(axis(node, edge), matrix)));
    }
  }

  private int parent(int edge) {
    return IntStream.rangeClosed(edge + 1, layout.root)
        .filter(v -> axis(v, edge) >= 0)
        .findAny()
        .orElseThrow();
  }

  private int axis(int node, int edge) {
    return layout.axis(node, layout.dims.length + edge);
  }
}
