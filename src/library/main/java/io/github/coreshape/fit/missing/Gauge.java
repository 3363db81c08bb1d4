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

  private final Wiring wiring;
  private final double[][] arrays;

  /** Will replace the nodes in {@code arrays}; it never writes into one. */
  Gauge(Wiring wiring, double[][] arrays) {
    this.wiring = wiring;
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
      norms[node] = Math.sqrt(Flat.dot(arrays[node], arrays[node]));
      mean *= Math.pow(norms[node], 1.0 / arrays.length);
    }
    if (mean == 0) {
      return;
    }
    for (int node = 0; node < arrays.length; node++) {
      double factor = mean / norms[node];
      arrays[node] = Flat.map(arrays[node], value -> factor * value);
    }
    for (int node = 0; node < wiring.root; node++) {
      balance(node, wiring.edge(node));
    }
  }

  /** With Gram matrices L Lᵀ below and G above, and LᵀG L = V S² Vᵀ, the basis is L⁻ᵀ V √S. */
  private void balance(int node, int edge) {
    int parent = wiring.holder(edge);
    try (Matrix below = unfolded(node, edge);
        Matrix above = unfolded(parent, edge);
        Lapack.Eigen first = eigenOfGram(below);
        Matrix root = Flat.scaled(first, Math::sqrt);
        Matrix inverse = Flat.scaled(first, value -> 1 / Math.sqrt(value));
        Matrix orthonormal = Flat.matrix(Flat.product(below, inverse), below.rows());
        Matrix weighted = Flat.matrix(Flat.product(above, root), above.rows());
        Lapack.Eigen second = eigenOfGram(weighted);
        Matrix down = Flat.scaled(second, value -> Math.pow(value, 0.25));
        Matrix up = Flat.scaled(second, value -> Math.pow(value, -0.25))) {
      fold(node, edge, Flat.product(orthonormal, down));
      fold(parent, edge, Flat.product(weighted, up));
    }
  }

  private static Lapack.Eigen eigenOfGram(Matrix a) {
    try (Matrix gram = Matrix.zeros(a.columns(), a.columns())) {
      Blas.addGram(a.transposed(), gram);
      Lapack.Eigen eigen = Lapack.eigen(gram, a.columns());
      double jitter = JITTER * eigen.values()[0] + Double.MIN_NORMAL;
      return new Lapack.Eigen(Flat.map(eigen.values(), value -> value + jitter), eigen.vectors());
    }
  }

  /** Gives each node but the root orthonormal columns, as the rest of the library expects. */
  void orthonormalize() {
    for (int node = 0; node < wiring.root; node++) {
      int edge = wiring.edge(node);
      try (Matrix below = unfolded(node, edge);
          Matrix above = unfolded(wiring.holder(edge), edge);
          Matrix basis = Matrix.zeros(below.rows(), below.columns())) {
        Blas.copy(below, basis);
        Lapack.orthonormalize(basis);
        try (Matrix triangle =
            Flat.matrix(Flat.product(basis.transposed(), below), below.columns())) {
          fold(wiring.holder(edge), edge, Flat.product(above, triangle.transposed()));
        }
        double[] columns = new double[arrays[node].length];
        basis.block().get(0, columns, columns.length);
        fold(
            node,
            edge,
            Flat.swap(columns, /* rows= */ basis.columns(), /* columns= */ basis.rows()));
      }
    }
    for (int node = 0; node < wiring.root; node++) {
      if (wiring.holder(wiring.edge(node)) == wiring.root) {
        sort(node, wiring.edge(node));
      }
    }
  }

  /** Turns an edge at the root so that the components are independent, and the largest is first. */
  private void sort(int node, int edge) {
    try (Matrix below = unfolded(node, edge);
        Matrix above = unfolded(wiring.root, edge);
        Lapack.Eigen eigen = eigenOfGram(above)) {
      fold(node, edge, Flat.product(below, eigen.vectors()));
      fold(wiring.root, edge, Flat.product(above, eigen.vectors()));
    }
  }

  /** Returns a node as a matrix with a column for each index of a leg. */
  private Matrix unfolded(int node, int leg) {
    double[] swapped = Flat.swap(arrays[node], wiring.length(leg), wiring.stride(node, leg));
    return Flat.matrix(swapped, swapped.length / wiring.length(leg));
  }

  private void fold(int node, int leg, double[] unfolded) {
    arrays[node] = Flat.swap(unfolded, wiring.stride(node, leg), wiring.length(leg));
  }
}
