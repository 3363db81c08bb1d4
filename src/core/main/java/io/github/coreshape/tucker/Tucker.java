package io.github.coreshape.tucker;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.multilinear.Sparse;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A Tucker decomposition X̂ = G ×₀ U₀ ×₁ … ×_{N−1} U_{N−1}, with a core G of R₀ × … × R_{N−1} and
 * factors Uₙ of Iₙ × Rₙ. Their columns are orthonormal, unless it {@link #isNonNegative}. A mode
 * that is kept whole has no factor.
 *
 * <pre>{@code
 * Tucker tucker = Hosvd.of(x).truncate(Shape.of(10, 10, 4));
 * Tensor band = tucker.slice(2, 30);   // one slice of X̂, without the rest
 * }</pre>
 */
public final class Tucker implements NetworkView {
  /** How commands and files spell this format. */
  public static final String FORMAT = TreeLayout.TUCKER;

  private final Tensor core;
  private final Map<Integer, Tensor> factors;
  private final boolean nonNegative;
  private final Network network;

  public Tucker(Tensor core, Map<Integer, Tensor> factors) {
    this(core, factors, false);
  }

  private Tucker(Tensor core, Map<Integer, Tensor> factors, boolean nonNegative) {
    this.core = core;
    this.factors = Map.copyOf(factors);
    this.nonNegative = nonNegative;

    List<Integer> factored = factors.keySet().stream().sorted().toList();
    long[] dims = core.dims();
    factors.forEach((mode, factor) -> dims[mode] = factor.dim(0));
    Tensor[] nodes =
        Stream.concat(factored.stream().map(factors::get), Stream.of(core)).toArray(Tensor[]::new);
    network = new Network(TreeLayout.tucker(factored, dims), nodes);
  }

  /** Returns the same core and factors as those of a non-negative fit. */
  public Tucker markedNonNegative() {
    return new Tucker(core, factors, true);
  }

  /**
   * Tells whether core and factors were fitted to be at least 0. The columns of a factor then have
   * length 1, or are 0 if unused, but are not orthogonal.
   */
  public boolean isNonNegative() {
    return nonNegative;
  }

  /** Copies a core and the factors by mode, and checks that they fit together. */
  public static Tucker of(Tensor core, Map<Integer, Tensor> factors) {
    Map<Integer, Tensor> copies = new HashMap<>();
    factors.forEach(
        (mode, factor) -> {
          if (factor.order() != 2 || factor.dim(1) != core.dim(mode)) {
            throw new BadInputException(
                "Factor %d is %s, but the %s core needs a matrix with %d columns.",
                mode, Text.dims(factor.dims()), Text.dims(core.dims()), core.dim(mode));
          }
          copies.put(mode, factor.copy());
        });
    return new Tucker(core.copy(), copies);
  }

  /** Returns the core G. */
  public Tensor core() {
    return core.withName("");
  }

  /** Returns the factors by mode. */
  public Map<Integer, Tensor> factors() {
    return factors;
  }

  /** Tells whether a mode is kept whole, with no factor. */
  public boolean isWhole(int mode) {
    Dims.checkMode(mode, core.order());
    return !factors.containsKey(mode);
  }

  /** Returns the factor Uₙ, of Iₙ × Rₙ. */
  public Tensor factor(int mode) {
    Dims.checkMode(mode, core.order());
    Tensor factor = factors.get(mode);
    if (factor == null) {
      throw new BadInputException(
          "Mode %d is kept whole and has no factor: ask isWhole first.", mode);
    }
    return factor.withName("");
  }

  @Override
  public Shape shape() {
    return Shape.of(Arrays.stream(core.dims()).mapToInt(rank -> (int) rank).toArray());
  }

  /**
   * On a sparse X, only a tiny error is measured from the residual, and only if X would fit dense.
   */
  @Override
  public double rre(Tensor x) {
    Dims.checkSame(dims(), x.dims());
    double rre = x.isSparse() ? Sparse.rre(x, core, factors) : 0;
    return rre >= Spectrum.RESIDUAL_BELOW || x.array().isVast() ? rre : NetworkView.super.rre(x);
  }

  /**
   * Returns each core entry's share of the energy: ⟨T, X̂⟩/‖X̂‖², where T is the entry's term of
   * X̂. With orthonormal factors that is g²/‖G‖², and in a non-negative fit it is at least 0 too.
   * The shares add up to 1, or are NaN if X̂ is 0.
   */
  public double[] shares() {
    double[] shares = core.toArray();
    double norm = core.norm();
    Arrays.setAll(shares, i -> shares[i] / norm);
    double[] overlaps = shares;
    if (nonNegative) {
      try (Temporaries kept = new Temporaries()) {
        Map<Integer, Tensor> grams = new HashMap<>();
        factors.forEach((n, u) -> grams.put(n, kept.add(ModeProducts.project(u, Map.of(0, u)))));
        overlaps =
            kept.add(ModeProducts.expand(kept.add(Tensor.of(shares, core.dims())), grams))
                .toArray();
      }
    }
    double energy = 0;
    for (int i = 0; i < shares.length; i++) {
      shares[i] *= overlaps[i];
      energy += shares[i];
    }
    for (int i = 0; i < shares.length; i++) {
      shares[i] /= energy;
    }
    return shares;
  }

  /** Returns each component's share of the energy, which is that of its slice of the core. */
  public double[] shares(int mode) {
    double[] ofEntries = shares();
    double[] sums = new double[(int) core.dim(mode)];
    long run = Arrays.stream(core.dims()).skip(mode + 1L).reduce(1, (a, b) -> a * b);
    for (int i = 0; i < ofEntries.length; i++) {
      sums[(int) (i / run % sums.length)] += ofEntries[i];
    }
    return sums;
  }

  /**
   * Gives a new fit's factors their signs. Turning a column around, and its slice of the core with
   * it, changes nothing in X̂. So in the longest mode, which usually holds the samples, each slice
   * of the core gets a positive largest entry, and in every other mode each column does. As in PCA,
   * a high score then means more of the pattern that the other factors show.
   */
  public void fixSigns() {
    List<Integer> longestLast = new ArrayList<>(factors.keySet());
    longestLast.sort(
        Comparator.<Integer>comparingLong(n -> factor(n).dim(0)).thenComparing(n -> -n));
    for (int mode : longestLast) {
      boolean last = mode == longestLast.get(longestLast.size() - 1);
      double[] signs =
          last ? Slices.signsOfLargest(core, mode) : Slices.signsOfLargest(factor(mode), 1);
      Slices.scale(core, mode, signs);
      Slices.scale(factor(mode), 1, signs);
    }
  }

  @Override
  public String toString() {
    return "Tucker decomposition of a " + Text.dims(dims()) + " tensor at shape " + shape();
  }

  @Override
  public String formatInWords() {
    return (nonNegative ? "non-negative " : "") + "Tucker decomposition";
  }

  @Override
  public Tucker over(Network other) {
    Map<Integer, Tensor> others =
        other.layout.edges().boxed().collect(Collectors.toMap(other.layout::mode, other::node));
    return new Tucker(other.node(other.layout.root), others, nonNegative);
  }

  /** Frees the core and the factors now. */
  public void close() {
    network.close();
  }

  @Override
  public Network network() {
    return network;
  }
}
