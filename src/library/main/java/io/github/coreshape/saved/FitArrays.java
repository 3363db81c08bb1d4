package io.github.coreshape.saved;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.io.array.Npz;
import io.github.coreshape.io.file.Flaw;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.result.Holes;
import io.github.coreshape.result.Treated;
import io.github.coreshape.result.Treatment;
import io.github.coreshape.result.ValueRange;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tree.TensorTrain;
import io.github.coreshape.tree.TreeNetwork;
import io.github.coreshape.tucker.Tucker;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A decomposition as arrays under the names that docs/saved-fits.md gives them, and back. */
public record FitArrays(Map<String, Tensor> byName) implements AutoCloseable {
  private static final Pattern NAMES =
      Pattern.compile("core|weights|gaps|(core|factor|node|mean|scale)_\\d+");

  /** Returns the arrays in order. They may share the decomposition's memory, so leave them open. */
  public static Map<String, Tensor> of(Decomposition decomposition) {
    Map<String, Tensor> arrays = new LinkedHashMap<>();
    Treated whole = Treated.of(decomposition);
    if (whole.inner() instanceof Cp cp) {
      arrays.put("weights", Tensor.of(cp.weights(), cp.rank()));
      IntStream.range(0, cp.dims().length).forEach(n -> arrays.put("factor_" + n, cp.factor(n)));
    } else if (whole.inner() instanceof Tucker tucker) {
      arrays.put("core", tucker.core());
      new TreeMap<>(tucker.factors()).forEach((n, factor) -> arrays.put("factor_" + n, factor));
    } else if (whole.inner() instanceof TensorTrain train) {
      IntStream.range(0, train.dims().length).forEach(n -> arrays.put("core_" + n, train.core(n)));
    } else if (whole.inner() instanceof TreeNetwork tree) {
      IntStream.rangeClosed(0, tree.tree().root())
          .forEach(v -> arrays.put("node_" + v, tree.node(v)));
    }
    Treatment treatment = whole.treatment();
    treatment.centered().forEach(mode -> arrays.put("mean_" + mode, treatment.mean(mode)));
    treatment.scaled().forEach(mode -> arrays.put("scale_" + mode, treatment.scale(mode)));
    Optional.ofNullable(whole.holes()).ifPresent(holes -> arrays.put("gaps", holes.flags()));
    return arrays;
  }

  /** Reads the arrays whose names start with a prefix, under the rest of their names. */
  static FitArrays read(Npz npz, String prefix) throws IOException {
    Map<String, Tensor> arrays = new HashMap<>();
    for (String name : npz.names()) {
      if (name.startsWith(prefix) && NAMES.matcher(name.substring(prefix.length())).matches()) {
        Tensor array = npz.tensor(name);
        Flaw.unless(Double.isFinite(array.norm()), "an array holds NaN or infinity");
        arrays.put(name.substring(prefix.length()), array);
      }
    }
    return new FitArrays(arrays);
  }

  /** Copies the arrays of a format, once they make a tensor of these lengths. */
  public Decomposition decomposition(String format, long[] dims, boolean nonNegative) {
    Flaw.unless(
        !nonNegative || byName.values().stream().allMatch(x -> ValueRange.of(x).least() >= 0),
        "its meta says non_negative, but an array holds a negative entry");
    Decomposition inner =
        switch (format) {
          case Tucker.FORMAT -> tucker(nonNegative);
          case Cp.FORMAT -> cp(dims, nonNegative);
          default -> network(TreeLayout.named(format, dims));
        };
    Flaw.unless(Arrays.equals(dims, inner.dims()), "its arrays do not have the dims in its meta");
    return inner;
  }

  /** Puts the means and scales of some modes around a decomposition, and its gaps if it has any. */
  Decomposition around(
      Decomposition inner, List<Integer> centered, List<Integer> scaled, boolean hasGaps) {
    long[] dims = inner.dims();
    Treatment treatment = Treatment.none(dims);
    for (int mode : centered) {
      treatment = treatment.withMean(mode, find("mean_" + mode, treatment.meanDims(mode)));
    }
    for (int mode : scaled) {
      treatment = treatment.withScale(mode, find("scale_" + mode, Dims.only(dims, mode)).toArray());
    }
    Flaw.unless(
        centered.equals(treatment.centered()) && scaled.equals(treatment.scaled()),
        "it lists a mode twice");
    return hasGaps
        ? new Treated(inner, treatment, Holes.ofFlags(find("gaps"), dims), null)
        : treatment.around(inner);
  }

  private Tucker tucker(boolean nonNegative) {
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < find("core").order(); mode++) {
      factors.compute(mode, (n, none) -> byName.get("factor_" + n));
    }
    Tucker checked = Tucker.of(find("core"), factors);
    return new Tucker(checked.core(), checked.factors(), nonNegative);
  }

  private Cp cp(long[] dims, boolean nonNegative) {
    double[] weights = find("weights").toArray();
    double[][][] factors = new double[dims.length][][];
    Arrays.setAll(factors, n -> Columns.of(find("factor_" + n, dims[n], weights.length)));
    return new Cp(weights, factors, nonNegative);
  }

  /** A train's cores have a rank on both sides, where the network's first and last have one. */
  private Decomposition network(TreeLayout layout) {
    String prefix = layout.isTrain() ? "core_" : "node_";
    Stream<Tensor> belowRoot = layout.edges().mapToObj(node -> find(prefix + node));
    int[] ranks = belowRoot.mapToInt(array -> (int) array.dim(array.order() - 1)).toArray();
    Tensor[] nodes = new Tensor[layout.root + 1];
    for (int v = 0; v < nodes.length; v++) {
      long[] lengths = layout.lengths(v, ranks);
      long[] saved =
          layout.isTrain()
              ? new long[] {
                v == 0 ? 1 : ranks[v - 1], layout.dims[v], v == layout.root ? 1 : ranks[v]
              }
              : lengths;
      nodes[v] = Tensors.viewAs(find(prefix + v, saved).copy(), lengths);
    }
    return TreeNetwork.viewOf(new Network(layout, nodes));
  }

  /** Returns an array, which must have any lengths that are given. */
  private Tensor find(String name, long... dims) {
    Tensor array = byName.get(name);
    if (array == null) {
      throw Flaw.damage("it lacks the array " + name);
    }
    Flaw.unless(
        dims.length == 0 || Arrays.equals(array.dims(), dims),
        name + " does not fit the other arrays");
    return array;
  }

  @Override
  public void close() {
    byName.values().forEach(Tensor::close);
  }
}
