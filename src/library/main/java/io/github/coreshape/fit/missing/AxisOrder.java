package io.github.coreshape.fit.missing;

import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The order in which a descent keeps the legs of a {@link Network}. An array has its modes first,
 * then the edge to its parent, then the edges to its children, which are summed over from the last
 * to the first.
 */
final class AxisOrder {
  final long[] dims;
  final int root;

  /** The legs of each node. */
  final List<List<Integer>> legs = new ArrayList<>();

  /** The fit that this was taken from, which names the format and the solver. */
  final Result source;

  private final NetworkView view;
  private final Network network;

  AxisOrder(Result source) {
    this.source = source;
    view = (NetworkView) source.decomposition();
    network = view.network();
    dims = network.dims();
    root = network.layout.root;
    IntStream.rangeClosed(0, root).forEach(node -> legs.add(arranged(node)));
  }

  private List<Integer> storedLegs(int node) {
    return Arrays.stream(network.layout.legs(node)).boxed().toList();
  }

  /** Sums last over the child that widens the result most for its rank, which is cheapest. */
  private List<Integer> arranged(int node) {
    return storedLegs(node).stream()
        .sorted(
            Comparator.<Integer>comparingInt(leg -> isMode(leg) ? 0 : leg == edge(node) ? 1 : 2)
                .thenComparingDouble(leg -> 1.0 / cellsBelow(leg) - 1.0 / length(leg)))
        .toList();
  }

  private long cellsBelow(int leg) {
    return isMode(leg) ? dims[leg] : network.layout.rows(network.layout.below(leg));
  }

  boolean isMode(int leg) {
    return leg < dims.length;
  }

  int edge(int node) {
    return dims.length + node;
  }

  int length(int leg) {
    return isMode(leg) ? (int) dims[leg] : network.ranks[network.layout.below(leg)];
  }

  /** Returns the last node that has a leg: the holder of a mode, or the upper end of an edge. */
  int holder(int leg) {
    return IntStream.rangeClosed(0, root)
        .filter(v -> legs.get(v).contains(leg))
        .max()
        .orElseThrow();
  }

  /** Returns the product of the lengths of the legs that follow one in a node's array. */
  int stride(int node, int leg) {
    List<Integer> all = legs.get(node);
    return all.stream().skip(all.indexOf(leg) + 1).map(this::length).reduce(1, (a, b) -> a * b);
  }

  /** Returns the arrays of the source. */
  double[][] arrays() {
    double[][] arrays = new double[root + 1][];
    for (int node = 0; node <= root; node++) {
      try (Tensor array =
          network.node(node).permute(permutation(storedLegs(node), legs.get(node)))) {
        arrays[node] = array.toArray();
      }
    }
    return arrays;
  }

  /** Returns a decomposition like the source, with these arrays. */
  Decomposition decomposition(double[][] arrays) {
    List<Tensor> nodes = new ArrayList<>();
    for (int node = 0; node <= root; node++) {
      long[] shape = legs.get(node).stream().mapToLong(this::length).toArray();
      try (Tensor array = Tensor.of(arrays[node], shape)) {
        nodes.add(array.permute(permutation(legs.get(node), storedLegs(node))));
      }
    }
    return view.over(new Network(network.layout, nodes.toArray(Tensor[]::new)));
  }

  private static int[] permutation(List<Integer> from, List<Integer> to) {
    return to.stream().mapToInt(from::indexOf).toArray();
  }
}
