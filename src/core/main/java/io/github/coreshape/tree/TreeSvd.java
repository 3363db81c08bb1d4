package io.github.coreshape.tree;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.OrderedTensor;
import io.github.coreshape.network.SequentialTruncation;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.network.TreeSpectra;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.Function;

/**
 * The HOSVD's counterpart for a tree: the singular values σᵢ⁽ᵛ⁾ of the matricization at each edge
 * v, and the truncation of Theorem 5.4.
 *
 * <pre>{@code
 * var svd = TreeSvd.of(x, Tree.parse("((0,1),(2,3))"));   // or TreeSvd.ofTrain(x)
 * Shape ranks = svd.packing(10_000).solve().shape();
 * TreeNetwork network = svd.truncate(ranks);
 * }</pre>
 *
 * <p>For every shape, {@link #lowerBound(Shape)} ≤ the best RRE ≤ the RRE of {@link #truncate} ≤
 * {@link #surrogateRre} ≤ {@link #edges} · the best RRE.
 *
 * <p>Values are computed when first asked for, from the Gram matrix of a matricization's smaller
 * side. Those below about 1e-7 ‖X‖ drown in rounding and come out as 0.
 *
 * @param <D> what a truncation is: a {@link TreeNetwork} or a {@link TensorTrain}
 */
public final class TreeSvd<D extends Decomposition> {
  private final Tensor x;
  private final TreeLayout layout;
  private final TreeSpectra spectra;
  private final Function<Network, D> publish;

  private TreeSvd(Tensor x, TreeLayout layout, Function<Network, D> publish) {
    spectra = new TreeSpectra(x);
    this.x = spectra.x;
    this.layout = layout;
    this.publish = publish;
  }

  /** Looks at X through a tree, whose edges are numbered as {@link Tree} says. */
  public static TreeSvd<TreeNetwork> of(Tensor x, Tree tree) {
    return new TreeSvd<>(x, TreeLayout.bracketed(tree.text(), x.dims()), TreeNetwork::new);
  }

  /** Looks at X as a tensor train, whose edge k lies between modes k and k + 1. */
  public static TreeSvd<TensorTrain> ofTrain(Tensor x) {
    return new TreeSvd<>(x, TreeLayout.train(x.dims()), TensorTrain::new);
  }

  /** Returns the number of edges, |V| − 1, which is the number of ranks in a shape. */
  public int edges() {
    return layout.root;
  }

  /** Returns σ₁⁽ᵛ⁾ ≥ σ₂⁽ᵛ⁾ ≥ …, as many as the smaller side of the matricization is long. */
  public double[] singularValues(int edge) {
    return Arrays.stream(shares(edge)).map(share -> Math.sqrt(share) * x.norm()).toArray();
  }

  /** Returns (σᵢ⁽ᵛ⁾)²/‖X‖², the share of the squared norm that each singular value carries. */
  public double[] shares(int edge) {
    if (edge < 0 || edge >= edges()) {
      throw new BadInputException(
          "There is no edge %d: this %s has %d, counted from 0.", edge, layout, edges());
    }
    return cut(edge).shares();
  }

  /**
   * Decomposes X at given ranks (Theorem 5.4). A rank that no tensor could use comes back lowered,
   * which loses nothing.
   */
  public D truncate(Shape shape) {
    int[] ranks = layout.ranks(shape);
    try (OrderedTensor whole = new OrderedTensor(x, layout)) {
      return publish.apply(SequentialTruncation.of(whole, ranks));
    }
  }

  /** Returns the surrogate of Theorem 5.4, the sum of all edges' tails, over ‖X‖². */
  public double surrogateRre(Shape shape) {
    int[] ranks = layout.ranks(shape);
    return layout.edges().mapToDouble(edge -> cut(edge).tail(ranks[edge])).sum();
  }

  /** Returns an RRE that no network at these ranks is below: the largest tail of an edge. */
  public double lowerBound(Shape shape) {
    int[] ranks = layout.usable(layout.ranks(shape));
    return layout.edges().mapToDouble(e -> cut(e).leastLoss(ranks[e])).max().orElse(0);
  }

  /**
   * Returns the packing problem (Definition 5.5) on the squared singular values. Where those would
   * overflow or underflow, it is stated on their shares, which has the same best shape.
   */
  public TreePacking packing(long budget) {
    layout.checkBudget(budget);
    double unit = x.norm() > 1e-100 && x.norm() < 1e100 ? x.norm() * x.norm() : 1;
    double[][] sequences = new double[edges()][];
    Arrays.setAll(sequences, e -> Arrays.stream(shares(e)).map(share -> share * unit).toArray());
    return new TreePacking(layout, sequences, budget, true);
  }

  /** Does what {@link #packing(long)} does, for a budget relative to the tensor's size. */
  public TreePacking packing(Budget budget) {
    return packing(budget.parameters(x.dims()));
  }

  private synchronized Spectrum cut(int edge) {
    return spectra.of(layout, edge, Integer.MAX_VALUE, false);
  }

  @Override
  public String toString() {
    return "Singular values of a " + layout;
  }
}
