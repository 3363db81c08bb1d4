package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Goal;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Decomposition;
import java.util.Arrays;

/** The numbers of a network, and the ridge that they are fitted under. It never changes. */
final class Model {
  final Wiring wiring;
  final double[][] nodes;
  final double ridge;

  Model(Wiring wiring, double[][] nodes, double ridge) {
    this.wiring = wiring;
    this.nodes = nodes;
    this.ridge = ridge;
  }

  /** Returns the numbers of a fit, with no ridge yet. */
  static Model of(Result fit) {
    Wiring wiring = new Wiring(fit);
    double[][] nodes = wiring.arrays();
    new Gauge(wiring, nodes).balance(); // A fit has all its weight in the root.
    return new Model(wiring, nodes, 0);
  }

  Model withRidge(double other) {
    return new Model(wiring, nodes, other);
  }

  Goal ranks() {
    return new Goal.AtShape(wiring.source.shape());
  }

  long parameters() {
    return wiring.source.parameters();
  }

  /** Returns ‖θ‖², which the ridge multiplies. */
  double weight() {
    return Arrays.stream(nodes).mapToDouble(node -> Flat.dot(node, node)).sum();
  }

  /** Returns the decomposition of a multiple of this model's tensor. */
  Decomposition decomposition(double unit) {
    double[][] arrays = nodes.clone();
    new Gauge(wiring, arrays).orthonormalize();
    arrays[wiring.root] = Flat.map(arrays[wiring.root], value -> unit * value);
    return wiring.decomposition(arrays);
  }
}
