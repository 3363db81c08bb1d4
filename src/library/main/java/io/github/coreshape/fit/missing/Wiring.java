package io.github.coreshape.fit.missing;

import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tree.TreeArrays;
import io.github.coreshape.tree.TreeNetwork;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A Tucker decomposition, a train or a tree as one kind of thing: arrays at the nodes of a tree.
 *
 * <p>Each axis of an array is a <em>leg</em>. Leg n &lt; N is mode n of the tensor, and leg N + v
 * is the edge from node v to its parent. Children come before their parents. An array has its modes
 * first, then the edge to its parent, then the edges to its children, which are summed over from
 * the last to the first.
 */
final class Wiring {
  final long[] dims;
  final int root;

  /** The legs of each node. */
  final List<List<Integer>> legs = new ArrayList<>();

  /** The fit that this was taken from, which names the format and the solver. */
  final Result source;

  private final List<List<Integer>> storedLegs = new ArrayList<>();
  private final List<Tensor> stored = new ArrayList<>();
  private final Map<Integer, Integer> lengths = new HashMap<>();

  Wiring(Result source) {
    this.source = source;
    dims = source.dims();
    int order = dims.length;
    if (source.decomposition() instanceof Tucker tucker) {
      List<Integer> ofCore = new ArrayList<>();
      for (int mode = 0; mode < order; mode++) {
        ofCore.add(tucker.isWhole(mode) ? mode : edge(stored.size()));
        if (!tucker.isWhole(mode)) {
          add(tucker.factor(mode), List.of(mode, ofCore.get(mode)));
        }
      }
      add(tucker.core(), ofCore);
    } else if (source.decomposition() instanceof TensorTrain train) {
      for (int mode = 0; mode < order; mode++) {
        int from = mode == 0 ? 1 : 0;
        int to = mode == order - 1 ? 2 : 3;
        Tensor core = train.core(mode);
        add(
            core.viewAs(Arrays.copyOfRange(core.dims(), from, to)),
            List.of(edge(mode - 1), mode, edge(mode)).subList(from, to));
      }
    } else {
      TreeNetwork network = (TreeNetwork) source.decomposition();
      for (int node = 0; node <= network.tree().root(); node++) {
        List<Integer> own = new ArrayList<>(node < order ? List.of(node) : List.of());
        network.tree().children(node).forEach(child -> own.add(edge(child)));
        own.add(edge(node));
        add(network.node(node), own.subList(0, network.node(node).order()));
      }
    }
    root = stored.size() - 1;
    IntStream.rangeClosed(0, root).forEach(node -> legs.add(arranged(node)));
  }

  private void add(Tensor array, List<Integer> ofArray) {
    stored.add(array);
    storedLegs.add(ofArray);
    for (int axis = 0; axis < ofArray.size(); axis++) {
      lengths.put(ofArray.get(axis), (int) array.dim(axis));
    }
  }

  /** Sums last over the child that widens the result most for its rank, which is cheapest. */
  private List<Integer> arranged(int node) {
    return storedLegs.get(node).stream()
        .sorted(
            Comparator.<Integer>comparingInt(leg -> isMode(leg) ? 0 : leg == edge(node) ? 1 : 2)
                .thenComparingDouble(leg -> 1.0 / cellsBelow(leg) - 1.0 / length(leg)))
        .toList();
  }

  private long cellsBelow(int leg) {
    return isMode(leg)
        ? dims[leg]
        : storedLegs.get(leg - dims.length).stream()
            .mapToLong(other -> other == leg ? 1 : cellsBelow(other))
            .reduce(1, ShapeSpace::times);
  }

  boolean isMode(int leg) {
    return leg < dims.length;
  }

  int edge(int node) {
    return dims.length + node;
  }

  int length(int leg) {
    return lengths.getOrDefault(leg, 1);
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
      try (Tensor array = stored.get(node).permute(axes(storedLegs.get(node), legs.get(node)))) {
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
        nodes.add(array.permute(axes(legs.get(node), storedLegs.get(node))));
      }
    }
    try {
      if (source.decomposition() instanceof Tucker) {
        Map<Integer, Tensor> factors = new HashMap<>();
        IntStream.range(0, root).forEach(v -> factors.put(legs.get(v).get(0), nodes.get(v)));
        return Tucker.of(nodes.get(root), factors);
      }
      Map<String, Tensor> named = TreeArrays.of(source.decomposition());
      int node = 0;
      for (Map.Entry<String, Tensor> array : named.entrySet()) {
        array.setValue(nodes.get(node++).viewAs(array.getValue().dims()));
      }
      return TreeArrays.restore(source.format(), dims, named);
    } finally {
      nodes.forEach(Tensor::close);
    }
  }

  private static int[] axes(List<Integer> from, List<Integer> to) {
    return to.stream().mapToInt(from::indexOf).toArray();
  }
}
