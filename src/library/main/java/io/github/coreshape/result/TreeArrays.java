package io.github.coreshape.result;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tree.TreeNetwork;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The named arrays of a saved network: {@code core_0}, … of a {@link TensorTrain}, or {@code
 * node_0}, … of a {@link TreeNetwork}.
 */
public final class TreeArrays {
  private TreeArrays() {}

  /** Returns the arrays in order. They share the decomposition's memory, so leave them open. */
  public static Map<String, Tensor> of(Decomposition decomposition) {
    Map<String, Tensor> arrays = new LinkedHashMap<>();
    if (decomposition instanceof TensorTrain train) {
      IntStream.range(0, train.dims().length).forEach(k -> arrays.put("core_" + k, train.core(k)));
    } else if (decomposition instanceof TreeNetwork network) {
      IntStream.rangeClosed(0, network.tree().root())
          .forEach(node -> arrays.put("node_" + node, network.node(node)));
    } else {
      throw new IllegalArgumentException(decomposition + " is neither a train nor a tree.");
    }
    return arrays;
  }

  /** Copies the arrays of a format, once they fit together. Arrays of other names are ignored. */
  public static Decomposition restore(String format, long[] dims, Map<String, Tensor> arrays) {
    Dims.size(dims);
    TreeLayout layout = TreeLayout.named(format, dims);
    String prefix = layout.isTrain() ? "core_" : "node_";
    int[] ranks = layout.ones();
    Tensor[] nodes = new Tensor[layout.root + 1];
    for (int node = 0; node <= layout.root; node++) {
      Tensor array = arrays.get(prefix + node);
      if (array == null) {
        throw new BadInputException(
            "The array %s%d is missing: this %s needs %s0 to %s%d, so save the fit again.",
            prefix, node, layout, prefix, prefix, layout.root);
      }
      if (node < layout.root) {
        ranks[node] = (int) array.dim(array.order() - 1);
      }
      long[] lengths = layout.lengths(node, ranks);
      long[] expected =
          !layout.isTrain()
              ? lengths
              : new long[] {
                node == 0 ? 1 : ranks[node - 1], dims[node], node == layout.root ? 1 : ranks[node]
              };
      if (!Arrays.equals(array.dims(), expected)) {
        throw new BadInputException(
            "The array %s%d is %s, but the %s tensor and the arrays before it need %s: save the fit"
                + " again.",
            prefix, node, Text.dims(array.dims()), Text.dims(dims), Text.dims(expected));
      }
      if (!Double.isFinite(array.norm())) {
        throw new BadInputException(
            "The array %s%d holds NaN or infinity: save the fit again.", prefix, node);
      }
      nodes[node] = array.copy().viewAs(lengths);
    }
    return TreeArrays.view(new Network(layout, nodes));
  }

  /** Returns the public form of a train or a tree, which shares the tensors. */
  public static NetworkView view(Network network) {
    return network.layout.isTrain() ? new TensorTrain(network) : new TreeNetwork(network);
  }
}
