package io.github.coreshape.fit.missing;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Tensor;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Computes a network at a set of entries, and the derivatives of the error by its numbers.
 *
 * <p>Entries that agree in the indices below an edge share the work below it. So no step has more
 * pairs than there are entries, and none does more than rebuilding the whole tensor would.
 *
 * <p>All numbers of a network stand in one vector, the <em>point</em>. There a node has its modes
 * first, then the edge to its parent, then the edges to its children, which are summed over from
 * the last to the first.
 */
final class SampledNetwork {
  private final Observed entries;

  /** For each node, its axes in the order of the point. */
  private final int[][] axes;

  private final SampledTerm[] nodes;
  private final SampledTerm whole;

  /** The entries in the order of the whole's rows, with NaN where that has more. */
  private final double[] targets;

  /** The network whose ranks all points have. */
  private Network given;

  SampledNetwork(Observed entries, Network network) {
    this.entries = entries;
    given = network;
    axes = arranged(network);
    nodes = new SampledTerm[axes.length];
    int[] rowOfEntry = new int[entries.count()];
    whole = subtree(network.layout.root, rowOfEntry);
    targets = new double[whole.rows];
    Arrays.fill(targets, Double.NaN);
    IntStream.range(0, rowOfEntry.length).forEach(i -> targets[rowOfEntry[i]] = entries.values[i]);
  }

  /** Returns the sum over all edges below a node, and sets each entry's row in it. */
  private SampledTerm subtree(int node, int[] rowOfEntry) {
    TreeLayout layout = given.layout;
    int[] legs = Arrays.stream(axes[node]).map(axis -> layout.legs(node)[axis]).toArray();
    SampledTerm term = new SampledTerm();
    nodes[node] = term;
    for (int mode : Arrays.stream(legs).filter(leg -> layout.below(leg) < 0).toArray()) {
      int[] indices = entries.indices(mode);
      Arrays.setAll(rowOfEntry, i -> rowOfEntry[i] * (int) layout.dims[mode] + indices[i]);
      term.rows *= (int) layout.dims[mode];
    }
    for (int axis = legs.length - 1; axis >= 0; axis--) {
      int child = layout.below(legs[axis]);
      if (child >= 0 && child != node) {
        int[] keyOfEntry = new int[rowOfEntry.length];
        term = new SampledProduct(term, rowOfEntry, subtree(child, keyOfEntry), keyOfEntry);
      }
    }
    return term;
  }

  /** Sums last over the child that widens the result most for its rank, which is cheapest. */
  private static int[][] arranged(Network network) {
    TreeLayout layout = network.layout;
    int[][] axes = new int[layout.root + 1][];
    for (int node = 0; node < axes.length; node++) {
      int own = node;
      IntToDoubleFunction ofEdge =
          edge -> edge == own ? 2 : 1.0 / network.ranks[edge] - 1.0 / layout.rows(edge);
      IntStream edges = Arrays.stream(layout.legs(node)).map(layout::below);
      double[] precedence =
          edges.mapToDouble(edge -> edge < 0 ? 3 : ofEdge.applyAsDouble(edge)).toArray();
      axes[node] = Columns.descending(precedence).stream().mapToInt(axis -> axis).toArray();
    }
    return axes;
  }

  /** Tells whether this serves a network. Its ranks matter only for the order of the sums. */
  boolean serves(Network network) {
    return network.layout.name.equals(given.layout.name)
        && Arrays.deepEquals(axes, arranged(network));
  }

  /** Returns the point of a network. All later points must have its ranks. */
  double[] point(Network network) {
    given = network;
    for (int node = 0; node < nodes.length; node++) {
      try (Tensor turned = network.node(node).permute(axes[node])) {
        nodes[node].values = turned.toArray();
      }
    }
    return Columns.joined(Columns.of(nodes.length, node -> nodes[node].values));
  }

  /** Returns the network at the point of the last loss. */
  Network network() {
    Tensor[] arrays = new Tensor[nodes.length];
    for (int node = 0; node < nodes.length; node++) {
      int[] own = axes[node];
      try (Tensor turned =
          Tensor.of(nodes[node].values, Dims.select(given.node(node).dims(), own))) {
        arrays[node] =
            turned.permute(
                IntStream.range(0, own.length).map(n -> ArrayUtils.indexOf(own, n)).toArray());
      }
    }
    return new Network(given.layout, arrays);
  }

  /** Returns the sum of the squared errors, and keeps what {@link #gradient} needs. */
  double loss(double[] point) {
    double[] errors = forward(point);
    double sum = 0;
    for (int i = 0; i < errors.length; i++) {
      errors[i] = Double.isNaN(targets[i]) ? 0 : errors[i] - targets[i];
      sum += errors[i] * errors[i];
    }
    return sum;
  }

  /**
   * Returns how many equal errors the last loss is worth: few, if a few entries hold most of it.
   */
  double evenness() {
    double[] squares = Columns.times(whole.derivatives, whole.derivatives);
    return Math.pow(Arrays.stream(squares).sum() / Columns.length(squares), 2);
  }

  /** Returns half the derivatives of the last loss. */
  double[] gradient() {
    whole.backward();
    return Columns.joined(Columns.of(nodes.length, node -> nodes[node].derivatives));
  }

  /**
   * Estimates half the second derivative of the loss by each number. That is a sum of squares of
   * sums; squaring the terms instead drops only products of different components.
   */
  double[] curvature(double[] point) {
    Arrays.setAll(forward(Columns.times(point, point)), i -> Double.isNaN(targets[i]) ? 0 : 1);
    return gradient();
  }

  /** Returns the guesses, in an array that the caller turns into the derivatives by them. */
  private double[] forward(double[] point) {
    DoubleBuffer numbers = DoubleBuffer.wrap(point);
    Arrays.stream(nodes).forEach(node -> numbers.get(node.values));
    whole.forward();
    whole.derivatives = nodes.length == 1 ? whole.values.clone() : whole.values;
    return whole.derivatives;
  }
}
