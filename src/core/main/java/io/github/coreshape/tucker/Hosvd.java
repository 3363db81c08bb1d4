package io.github.coreshape.tucker;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The higher-order SVD X = S ×₀ U₀ ×₁ … ×_{N−1} U_{N−1} (Theorem 3.1): Uₙ holds the left singular
 * vectors of the unfolding X₍ₙ₎, and the slices of the core S across mode n are orthogonal, with
 * the singular values σᵢ⁽ⁿ⁾ as their norms.
 *
 * <pre>{@code
 * Hosvd hosvd = Hosvd.of(x);
 * Shape shape = PackingSolvers.exact().solve(hosvd.packing(100_000)).shape();
 * Tucker tucker = hosvd.truncate(shape);
 * }</pre>
 *
 * <p>For every shape, by Lemma A.3 and Theorem 3.2, {@link #lowerBound(Shape)} ≤ the best RRE ≤ the
 * RRE of {@link #truncate} ≤ {@link #surrogateRre} ≤ N · the best RRE.
 */
public final class Hosvd {
  private final Tensor x;
  private final ModeSpectra spectra;
  private final ShapeSpace space;

  /** Takes spectra, which may hold only the leading values. */
  public Hosvd(ModeSpectra spectra) {
    this.spectra = spectra;
    x = spectra.tensor();
    space = new ShapeSpace(x.dims(), RankLimits.none());
  }

  /**
   * Computes the HOSVD from Gram matrices. Singular values below about 1e-7 ‖X‖ drown in rounding
   * and come out as 0; {@link #precise} keeps them.
   */
  public static Hosvd of(Tensor x) {
    return new Hosvd(new ModeSpectra(x, mode -> Integer.MAX_VALUE, Precision.DOUBLE));
  }

  /** Computes the HOSVD by QR and SVD: a few times slower, and right down to about 1e-13 ‖X‖. */
  public static Hosvd precise(Tensor x) {
    Tensors.array(x).requireEveryEntry("A precise HOSVD");
    return new Hosvd(new ModeSpectra(x, mode -> Integer.MAX_VALUE, Precision.QR));
  }

  /** Returns X. */
  public Tensor tensor() {
    return x;
  }

  /** Returns σ₁⁽ⁿ⁾ ≥ σ₂⁽ⁿ⁾ ≥ …, as many as the smaller side of the unfolding is long. */
  public double[] singularValues(int mode) {
    return Arrays.stream(shares(mode)).map(share -> Math.sqrt(share) * x.norm()).toArray();
  }

  /** Returns (σᵢ⁽ⁿ⁾)²/‖X‖², the share of the squared norm that each singular value carries. */
  public double[] shares(int mode) {
    return spectra.spectrum(mode).shares();
  }

  /** Returns the sum of one mode's shares past a rank: the RRE of cutting that mode alone. */
  public double tail(int mode, int rank) {
    Dims.checkMode(mode, x.order());
    if (rank != 0) {
      space.checkShape(Shape.of(space.smallest()).with(mode, rank).toArray());
    }
    return spectra.spectrum(mode).tail(rank);
  }

  /** Returns Uₙ, with one column for each singular value. */
  public Tensor factor(int mode) {
    return spectra.vectors(mode, spectra.known(mode));
  }

  /** Computes the core S. */
  public Tensor core() {
    return truncate(Shape.of(modes().map(spectra::known).toArray())).core();
  }

  /** Returns the truncated HOSVD (Algorithm 1): the leading Rₙ vectors, and X projected on them. */
  public Tucker truncate(Shape shape) {
    space.checkShape(shape.toArray());
    Map<Integer, Tensor> factors = spectra.factors(space, shape.toArray());
    return new Tucker(ModeProducts.project(x, factors), factors);
  }

  /** Returns the surrogate loss of Definition 3.3, the sum of all modes' tails, over ‖X‖². */
  public double surrogateRre(Shape shape) {
    space.checkShape(shape.toArray());
    return modes().mapToDouble(n -> spectra.spectrum(n).tail(shape.rank(n))).sum();
  }

  /** Returns an RRE that no Tucker decomposition of this shape is below (Lemma A.3). */
  public double lowerBound(Shape shape) {
    space.checkShape(shape.toArray());
    return modes().mapToDouble(n -> spectra.spectrum(n).leastLoss(shape.rank(n))).max().orElse(0);
  }

  /** Returns the least of those bounds within a budget. That of a fit is far tighter. */
  public double lowerBound(long budget) {
    space.checkBudget(budget);
    int[] ranks = space.smallest();
    while (true) { // Only a higher rank in the mode with the largest tail lowers the bound.
      double[] tails = modes().mapToDouble(n -> spectra.spectrum(n).leastLoss(ranks[n])).toArray();
      int worst = modes().reduce(0, (a, b) -> tails[b] > tails[a] ? b : a);
      ranks[worst]++;
      if (tails[worst] == 0 || !space.fits(ranks, budget)) {
        return tails[worst];
      }
    }
  }

  /**
   * Returns the Tucker packing problem on the squared singular values (Lemma 3.4). Where those
   * would overflow or underflow, it is stated on their shares, which has the same best shape.
   */
  public PackingProblem packing(long budget) {
    return packing(spectra, space, budget);
  }

  /** States that problem under rank limits. */
  public static PackingProblem packing(ModeSpectra spectra, ShapeSpace space, long budget) {
    double norm = spectra.tensor().norm();
    double unit = norm > 1e-100 && norm < 1e100 ? norm * norm : 1;
    double[][] sequences = new double[space.order()][];
    Arrays.setAll(
        sequences,
        n -> DoubleStream.of(spectra.spectrum(n).shares()).map(share -> share * unit).toArray());
    return PackingProblem.of(space, sequences, budget);
  }

  /** Does what {@link #packing(long)} does, for a budget relative to the tensor's size. */
  public PackingProblem packing(Budget budget) {
    return packing(budget.parameters(x.dims()));
  }

  private IntStream modes() {
    return IntStream.range(0, x.order());
  }

  @Override
  public String toString() {
    return "HOSVD of a " + x;
  }
}
