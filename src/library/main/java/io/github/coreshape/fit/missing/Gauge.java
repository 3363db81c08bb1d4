package io.github.coreshape.fit.missing;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;

/**
 * Changes of basis on the edges of a network. An invertible matrix on one end of an edge and its
 * inverse on the other leave the tensor as it is.
 */
final class Gauge {
  /** Added to a Gram matrix, as a share of its trace, so that it has an inverse. */
  private static final double JITTER = 1e-13;

  private final AxisOrder axes;
  private final double[][] arrays;

  /** Will replace the nodes in {@code arrays}; it never writes into one. */
  Gauge(AxisOrder axes, double[][] arrays) {
    this.axes = axes;
    this.arrays = arrays;
  }

  /**
   * Lowers the sum of all squares. First all nodes get the same norm. Then each edge in turn gets
   * the basis in which both ends have the same diagonal Gram matrix.
   */
  void balance() {
    double[] norms = new double[arrays.length];
    double mean = 1;
    for (int node = 0; node < arrays.length; node++) {
      norms[node] = Math.sqrt(HeapArrays.dot(arrays[node], arrays[node]));
      mean *= Math.pow(norms[node], 1.0 / arrays.length);
    }
    if (mean == 0) {
      return;
    }
    for (int node = 0; node < arrays.length; node++) {
      double factor = mean / norms[node];
      arrays[node] = HeapArrays.map(arrays[node], value -> factor * value);
    }
    for (int node = 0; node < axes.root; node++) {
      balance(node, axes.edge(node));
    }
  }

  /** With Gram matrices L Lᵀ below and G above, and LᵀG L = V S² Vᵀ, the basis is L⁻ᵀ V √S. */
  private void balance(int node, int edge) {
    int parent = axes.holder(edge);
    try (Matrix below = unfolded(node, edge);
        Matrix above = unfolded(parent, edge);
        Lapack.Eigen first = eigenOfGram(below);
        Matrix root = HeapArrays.scaled(first, Math::sqrt);
        Matrix inverse = HeapArrays.scaled(first, value -> 1 / Math.sqrt(value));
        Matrix orthonormal = HeapArrays.matrix(HeapArrays.product(below, inverse), below.rows());
        Matrix weighted = HeapArrays.matrix(HeapArrays.product(above, root), above.rows());
        Lapack.Eigen second = eigenOfGram(weighted);
        Matrix down = HeapArrays.scaled(second, value -> Math.pow(value, 0.25));
        Matrix up = HeapArrays.scaled(second, value -> Math.pow(value, -0.25))) {
      fold(node, edge, HeapArrays.product(orthonormal, down));
      fold(parent, edge, HeapArrays.product(weighted, up));
    }
  }

  private static Lapack.Eigen eigenOfGram(Matrix a) {
    try (Matrix gram = Matrix.zeros(a.columns(), a.columns())) {
      Blas.addGram(a.transposed(), gram);
      Lapack.Eigen eigen = Lapack.eigen(gram, a.columns());
      double jitter = JITTER * eigen.values()[0] + Double.MIN_NORMAL;
      return new Lapack.Eigen(
          HeapArrays.map(eigen.values(), value -> value + jitter), eigen.vectors());
    }
  }

  /** Gives each node but the root orthonormal columns, as the rest of the library expects. */
  void orthonormalize() {
    for (int node = 0; node < axes.root; node++) {
      int edge = axes.edge(node);
      try (Matrix below = unfolded(node, edge);
          Matrix above = unfolded(axes.holder(edge), edge);
          Matrix basis = Matrix.zeros(below.rows(), below.columns())) {
        Blas.copy(below, basis);
        Lapack.orthonormalize(basis);
        try (Matrix triangle =
            HeapArrays.matrix(HeapArrays.product(basis.transposed(), below), below.columns())) {
          fold(axes.holder(edge), edge, HeapArrays.product(above, triangle.transposed()));
        }
        double[] columns = new double[arrays[node].length];
        basis.block().get(0, columns, columns.length);
        fold(
            node,
            edge,
            HeapArrays.swap(columns, /* rows= */ basis.columns(), /* columns= */ basis.rows()));
      }
    }
    for (int node = 0; node < axes.root; node++) {
      if (axes.holder(axes.edge(node)) == axes.root) {
        sort(node, axes.edge(node));
      }
    }
  }

  /** Turns an edge at the root so that the components are independent, and the largest is first. */
  private void sort(int node, int edge) {
    try (Matrix below = unfolded(node, edge);
        Matrix above = unfolded(axes.root, edge);
        Lapack.Eigen eigen = eigenOfGram(above)) {
      fold(node, edge, HeapArrays.product(below, eigen.vectors()));
      fold(axes.root, edge, HeapArrays.product(above, eigen.vectors()));
    }
  }

  /** Returns a node as a matrix with a column for each index of a leg. */
  private Matrix unfolded(int node, int leg) {
    double[] swapped = HeapArrays.swap(arrays[node], axes.length(leg), axes.stride(node, leg));
    return HeapArrays.matrix(swapped, swapped.length / axes.length(leg));
  }

  private void fold(int node, int leg, double[] unfolded) {
    arrays[node] = HeapArrays.swap(unfolded, axes.stride(node, leg), axes.length(leg));
  }
}
