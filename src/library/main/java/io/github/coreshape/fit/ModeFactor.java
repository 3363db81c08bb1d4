package io.github.coreshape.fit;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/**
 * The array of a decomposition that holds one mode, as a matrix with a row for each index: a
 * factor, a leaf of a tree or a core of a train. Each slice of the mode is a mixture of a few basic
 * ones, by its row.
 */
public record ModeFactor(Decomposition whole, int mode) {
  /** Returns a copy of the matrix. */
  public Tensor rows() {
    if (whole instanceof NetworkView view) {
      int node = Network.of(view).layout.above(mode);
      return Network.of(view).node(node).unfold(Network.of(view).layout.axis(node, mode));
    }
    return ((Cp) whole).factor(mode);
  }

  /**
   * Returns the decomposition of the slices that some rows stand for. It shares the other arrays.
   */
  public Decomposition with(Tensor rows) {
    if (!(whole instanceof NetworkView view)) {
      Cp cp = (Cp) whole;
      double[][][] factors = cp.factors().clone();
      factors[mode] = Columns.of(rows);
      return new Cp(cp.weights(), factors, cp.isNonNegative());
    }
    Network network = Network.of(view);
    long[] dims = whole.dims();
    dims[mode] = rows.dim(0);
    TreeLayout layout = network.layout.withDims(dims);
    Tensor[] nodes = new Tensor[layout.root + 1];
    Arrays.setAll(nodes, network::node);
    int node = layout.above(mode);
    nodes[node] = rows.fold(layout.axis(node, mode), layout.lengths(node, network.ranks));
    return new Network(layout, nodes).shownLike(view);
  }
}
