package io.github.coreshape.tucker;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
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
public final class Tucker extends NetworkView {
  /** How commands and files spell this format. */
  public static final String FORMAT = TreeLayout.TUCKER;

  private final Tensor core;
  private final Map<Integer, Tensor> factors;
  private final boolean nonNegative;

  public Tucker(Tensor core, Map<Integer, Tensor> factors) {
    this(core, factors, false);
  }

  /** Takes over a core and its factors, which may be those of a non-negative fit. */
  public Tucker(Tensor core, Map<Integer, Tensor> factors, boolean nonNegative) {
    super(star(core, factors));
    this.core = core;
    this.factors = Map.copyOf(factors);
    this.nonNegative = nonNegative;
  }

  private static Network star(Tensor core, Map<Integer, Tensor> factors) {

    List<Integer> factored = factors.keySet().stream().sorted().toList();
    long[] dims = core.dims();
    factors.forEach((mode, factor) -> dims[mode] = factor.dim(0));
    Tensor[] nodes =
        Stream.concat(factored.stream().map(factors::get), Stream.of(core)).toArray(Tensor[]::new);
    return new Network(TreeLayout.tucker(factored, dims), nodes);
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
    double rre = x.isSparse() ? rreFromProducts(x) : 0;
    return rre >= Spectrum.RESIDUAL_BELOW || Tensors.array(x).isVast() ? rre : super.rre(x);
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
  protected Tucker over(Network other) {
    Map<Integer, Tensor> others =
        other.layout.edges().boxed().collect(Collectors.toMap(other.layout::mode, other::node));
    return new Tucker(other.node(other.layout.root), others, nonNegative);
  }

  /** Frees the core and the factors now. */
  public void close() {
    Network.of(this).close();
  }

  /**
   * Returns the RRE of X̂ = G ×ₙ Uₙ from ‖X − X̂‖² = ‖X‖² − 2 ⟨X ×ₙ Uₙᵀ, G⟩ + ⟨G ×ₙ UₙᵀUₙ, G⟩, in
   * which all is small but X. The difference has about 15 digits after the point.
   */
  private double rreFromProducts(Tensor x) {
    x.checkFinite();
    if (x.norm() == 0) {
      return core.norm() == 0 ? 0 : Double.POSITIVE_INFINITY;
    }
    try (Temporaries made = new Temporaries()) {
      Map<Integer, Tensor> grams = new HashMap<>();
      factors.forEach(
          (mode, u) -> grams.put(mode, made.add(ModeProducts.project(u, Map.of(0, u)))));
      // G/‖X‖ keeps the squares of extreme values in range.
      Tensor scaled = made.add(core.copy());
      Matrix row = Tensors.matrix(Tensors.viewAs(scaled, 1, scaled.size()));
      Blas.copy(row, 1 / x.norm(), row);
      double across = made.add(ModeProducts.project(x, factors)).inner(scaled) / x.norm();
      return Math.max(
          0, 1 - 2 * across + made.add(ModeProducts.expand(scaled, grams)).inner(scaled));
    }
  }
}
