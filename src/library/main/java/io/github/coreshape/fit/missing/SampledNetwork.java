package io.github.coreshape.fit.missing;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.tensor.Tensor;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;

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
  /** One sum over the edge of a child, from the arrays numbered {@code a} and {@code b}. */
  private record Step(SampledProduct product, int a, int b, int child) {}

  private final TreeLayout layout;
  private final List<List<Integer>> legs;
  private final List<Step> steps = new ArrayList<>();

  /** The entries in the order of the last result, with NaN where that has more. */
  private final double[] targets;

  /** The nodes, then the result of each step; and the derivatives by them. */
  private final double[][] values;

  private final double[][] derivatives;
  private int[] ranks;

  SampledNetwork(Observed entries, Network network) {
    layout = network.layout;
    ranks = network.ranks;
    legs = arranged(network);
    int[][] rowOfEntry = new int[legs.size()][];
    int[] rows = new int[legs.size()];
    int[] result = new int[legs.size()];
    for (int node = 0; node <= layout.root; node++) {
      int[] row = new int[entries.count()];
      rowOfEntry[node] = row;
      rows[node] = 1;
      result[node] = node;
      List<Integer> own = legs.get(node);
      for (int mode : own.stream().filter(leg -> layout.below(leg) < 0).toList()) {
        int[] indices = entries.indices(mode);
        for (int entry = 0; entry < row.length; entry++) {
          row[entry] = row[entry] * (int) layout.dims[mode] + indices[entry];
        }
        rows[node] *= (int) layout.dims[mode];
      }
      for (int axis = own.size() - 1; axis >= 0; axis--) {
        int child = layout.below(own.get(axis));
        if (child >= 0 && child != node) {
          SampledProduct sum = new SampledProduct(row, rows[node], rowOfEntry[child], rows[child]);
          steps.add(new Step(sum, result[node], result[child], child));
          rows[node] = sum.pairs();
          result[node] = layout.root + steps.size();
          rowOfEntry[child] = new int[0];
        }
      }
    }
    targets = new double[rows[layout.root]];
    Arrays.fill(targets, Double.NaN);
    for (int entry = 0; entry < entries.count(); entry++) {
      targets[rowOfEntry[layout.root][entry]] = entries.values[entry];
    }
    values = new double[legs.size() + steps.size()][0];
    derivatives = new double[values.length][0];
  }

  /** Sums last over the child that widens the result most for its rank, which is cheapest. */
  private static List<List<Integer>> arranged(Network network) {
    TreeLayout layout = network.layout;
    List<List<Integer>> legs = new ArrayList<>();
    for (int node = 0; node <= layout.root; node++) {
      int own = node;
      IntToDoubleFunction place =
          edge ->
              edge < 0
                  ? -3
                  : edge == own ? -2 : 1.0 / layout.rows(edge) - 1.0 / network.ranks[edge];
      legs.add(
          Arrays.stream(layout.legs(node))
              .boxed()
              .sorted(Comparator.comparingDouble(leg -> place.applyAsDouble(layout.below(leg))))
              .toList());
    }
    return legs;
  }

  /** Tells whether this serves a network. Its ranks matter only for the order of the sums. */
  boolean serves(Network network) {
    return legs.equals(arranged(network));
  }

  /** Returns the point of a network. All later points must have its ranks. */
  double[] point(Network network) {
    ranks = network.ranks;
    for (int node = 0; node <= layout.root; node++) {
      int own = node;
      int[] axes = legs.get(node).stream().mapToInt(leg -> layout.axis(own, leg)).toArray();
      try (Tensor turned = network.node(node).permute(axes)) {
        values[node] = turned.toArray();
      }
    }
    return Columns.joined(Arrays.copyOf(values, legs.size()));
  }

  /** Returns the network at the point of the last loss. */
  Network network() {
    Tensor[] nodes = new Tensor[legs.size()];
    for (int node = 0; node < nodes.length; node++) {
      List<Integer> own = legs.get(node);
      long[] lengths =
          own.stream()
              .mapToLong(leg -> layout.below(leg) < 0 ? layout.dims[leg] : ranks[layout.below(leg)])
              .toArray();
      try (Tensor turned = Tensor.of(values[node], lengths)) {
        nodes[node] = turned.permute(Arrays.stream(layout.legs(node)).map(own::indexOf).toArray());
      }
    }
    return new Network(layout, nodes);
  }

  /** Returns the sum of the squared errors, and keeps what {@link #gradient} needs. */
  double loss(double[] point) {
    double[] errors = forward(point);
    double sum = 0;
    for (int i = 0; i < errors.length; i++) {
      double error = Double.isNaN(targets[i]) ? 0 : errors[i] - targets[i];
      errors[i] = error;
      sum += error * error;
    }
    return sum;
  }

  /**
   * Returns how many equal errors the last loss is worth: few, if a few entries hold most of it.
   */
  double evenness() {
    double squares = 0;
    double fourthPowers = 0;
    for (double error : derivatives[derivatives.length - 1]) {
      squares += error * error;
      fourthPowers += error * error * error * error;
    }
    return fourthPowers > 0 ? squares * squares / fourthPowers : targets.length;
  }

  /** Returns half the derivatives of the last loss. */
  double[] gradient() {
    for (int i = steps.size() - 1; i >= 0; i--) {
      Step step = steps.get(i);
      double[] byA = sized(derivatives, step.a, values[step.a].length);
      double[] byOut = derivatives[legs.size() + i];
      derivatives[step.b] = step.product.backward(values[step.a], values[step.b], byOut, byA);
    }
    return Columns.joined(Arrays.copyOf(derivatives, legs.size()));
  }

  /**
   * Estimates half the second derivative of the loss by each number. That is a sum of squares of
   * sums; squaring the terms instead drops only products of different components.
   */
  double[] curvature(double[] point) {
    double[] counts = forward(Columns.times(point, point));
    for (int i = 0; i < counts.length; i++) {
      counts[i] = Double.isNaN(targets[i]) ? 0 : 1;
    }
    return gradient();
  }

  /** Returns the guesses, in an array that the caller turns into the derivatives by them. */
  private double[] forward(double[] point) {
    DoubleBuffer numbers = DoubleBuffer.wrap(point);
    Arrays.stream(values, 0, legs.size()).forEach(numbers::get);
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      long length = step.product.length(values[step.a].length / ranks[step.child]);
      step.product.forward(values[step.a], values[step.b], sized(values, legs.size() + i, length));
    }
    int last = values.length - 1;
    derivatives[last] = steps.isEmpty() ? values[last].clone() : values[last];
    return derivatives[last];
  }

  private static double[] sized(double[][] buffers, int which, long length) {
    if (buffers[which].length != length) {
      buffers[which] = new double[Math.toIntExact(length)];
    }
    return buffers[which];
  }
}
