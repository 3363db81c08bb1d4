package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Goal;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Decomposition;
import java.util.Arrays;

/** The numbers of a network, and the ridge that they are fitted under. It never changes. */
final class Model {
  final AxisOrder axes;
  final double[][] nodes;
  final double ridge;

  Model(AxisOrder axes, double[][] nodes, double ridge) {
    this.axes = axes;
    this.nodes = nodes;
    this.ridge = ridge;
  }

  /** Returns the numbers of a fit, with no ridge yet. */
  static Model of(Result fit) {
    AxisOrder axes = new AxisOrder(fit);
    double[][] nodes = axes.arrays();
    new Gauge(axes, nodes).balance(); // A fit has all its weight in the root.
    return new Model(axes, nodes, 0);
  }

  Model withRidge(double other) {
    return new Model(axes, nodes, other);
  }

  Goal ranks() {
    return new Goal.AtShape(axes.source.shape());
  }

  long parameters() {
    return axes.source.parameters();
  }

  /** Returns ‖θ‖², which the ridge multiplies. */
  double weight() {
    return Arrays.stream(nodes).mapToDouble(node -> HeapArrays.dot(node, node)).sum();
  }

  /** Returns the decomposition of a multiple of this model's tensor. */
  Decomposition decomposition(double unit) {
    double[][] arrays = nodes.clone();
    new Gauge(axes, arrays).orthonormalize();
    arrays[axes.root] = HeapArrays.map(arrays[axes.root], value -> unit * value);
    return axes.decomposition(arrays);
  }
}
