package io.github.coreshape.tucker;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.PackingProblem;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Certificate;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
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
  private final RankLimits limits;
  private final List<LeftSvd> modes;
  private final ShapeSpace space;
  private final Precision precision;

  /** Computes, for each mode, the asked number of vectors or as many as its rank allows. */
  @SuppressWarnings("try") // The progress line only has to exist.
  @Internal
  public Hosvd(Tensor x, RankLimits limits, IntUnaryOperator counts, Precision precision) {
    this.x = x;
    this.limits = limits;
    this.precision = precision;
    space = new ShapeSpace(x.dims(), limits);
    try (Progress progress = Progress.of("Singular values", 0)) {
      x.checkFinite();
      int[] wanted = modeNumbers().map(n -> Math.min(counts.applyAsInt(n), side(x, n))).toArray();
      modes = LeftSvd.ofModes(x, wanted, precision);
    }
  }

  /**
   * Computes the HOSVD from Gram matrices. Singular values below about 1e-7 ‖X‖ drown in rounding
   * and come out as 0; {@link #precise} keeps them.
   */
  public static Hosvd of(Tensor x) {
    return new Hosvd(x, RankLimits.none(), mode -> Integer.MAX_VALUE, Precision.DOUBLE);
  }

  /** Computes the HOSVD by QR and SVD: a few times slower, and right down to about 1e-13 ‖X‖. */
  public static Hosvd precise(Tensor x) {
    return new Hosvd(x, RankLimits.none(), mode -> Integer.MAX_VALUE, Precision.QR);
  }

  /** Returns the small side of an unfolding, which bounds its rank. */
  @Internal
  public static int side(Tensor x, int mode) {
    return (int) Math.min(x.dim(mode), x.size() / x.dim(mode));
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
    return spectrum(mode).shares();
  }

  /** Returns the sum of one mode's shares past a rank: the RRE of cutting that mode alone. */
  public double tail(int mode, int rank) {
    Dims.checkMode(mode, x.order());
    if (rank != 0) {
      space.checkShape(Shape.of(space.smallest()).with(mode, rank));
    }
    return spectrum(mode).tail(rank);
  }

  /** Returns Uₙ, with one column for each singular value. */
  public Tensor factor(int mode) {
    Dims.checkMode(mode, x.order());
    return modes.get(mode).vectors().copy();
  }

  /** Computes the core S. */
  public Tensor core() {
    return truncate(Shape.of(modeNumbers().map(this::known).toArray())).core();
  }

  /** Returns the truncated HOSVD (Algorithm 1): the leading Rₙ vectors, and X projected on them. */
  public Tucker truncate(Shape shape) {
    space.checkShape(shape);
    Map<Integer, Tensor> factors = factors(shape.toArray());
    return new Tucker(ModeProducts.project(x, factors), factors);
  }

  /** Returns the surrogate loss of Definition 3.3, the sum of all modes' tails, over ‖X‖². */
  public double surrogateRre(Shape shape) {
    space.checkShape(shape);
    return surrogate(shape.toArray());
  }

  /** Returns an RRE that no Tucker decomposition of this shape is below (Lemma A.3). */
  public double lowerBound(Shape shape) {
    space.checkShape(shape);
    return modeNumbers().mapToDouble(n -> provenTail(n, shape.rank(n))).max().orElseThrow();
  }

  /** Returns an RRE that no Tucker decomposition of at most this many numbers is below. */
  public double lowerBound(long budget) {
    space.checkBudget(budget);
    return certificate(budget).bound();
  }

  /**
   * Returns the Tucker packing problem on the squared singular values (Lemma 3.4). Where those
   * would overflow or underflow, it is stated on their shares, which has the same best shape.
   */
  public PackingProblem packing(long budget) {
    double unit = x.norm() > 1e-100 && x.norm() < 1e100 ? x.norm() * x.norm() : 1;
    double[][] sequences =
        modeNumbers()
            .mapToObj(n -> DoubleStream.of(shares(n)).map(share -> share * unit).toArray())
            .toArray(double[][]::new);
    return PackingProblem.of(x.dims(), sequences, budget, limits);
  }

  /** Does what {@link #packing(long)} does, for a budget relative to the tensor's size. */
  public PackingProblem packing(Budget budget) {
    return packing(budget.parameters(x.size()));
  }

  /** Returns the proof of {@link #lowerBound(long)}. */
  @Internal
  public Certificate certificate(long budget) {
    return Certificate.of(
        x.order(),
        (mode, rank) -> space.isWhole(mode) ? 0 : provenTail(mode, rank),
        needed -> space.affords(needed, budget));
  }

  @Internal
  public ShapeSpace space() {
    return space;
  }

  /** Tells whether every mode was computed at least this precisely. */
  @Internal
  public boolean isAtLeast(Precision needed) {
    return modes.stream().allMatch(mode -> mode.precision().compareTo(needed) >= 0);
  }

  /**
   * Tells whether X has exactly the multilinear rank that these values show, by a wide gap in each
   * mode and a residual that is only rounding. A more precise route would then find nothing new.
   */
  @Internal
  public boolean showsExactRank() {
    int[] ranks = space.smallest();
    for (int mode = 0; mode < ranks.length; mode++) {
      int rank = (int) DoubleStream.of(shares(mode)).filter(share -> share > 1e-8).count();
      if (!space.isWhole(mode) && (spectrum(mode).tail(rank) > 0 || rank > known(mode))) {
        return false;
      }
      ranks[mode] = Math.max(1, rank);
    }
    Map<Integer, Tensor> factors = factors(ranks);
    return new Tucker(ModeProducts.project(x, factors), factors).rre(x) < Spectrum.ROUNDING;
  }

  @Internal
  public IntStream modeNumbers() {
    return IntStream.range(0, x.order());
  }

  @Internal
  public Spectrum spectrum(int mode) {
    Dims.checkMode(mode, x.order());
    return modes.get(mode).spectrum();
  }

  double provenTail(int mode, int rank) {
    return rank >= side(x, mode) ? 0 : modes.get(mode).provenTail(rank);
  }

  @Internal
  public double surrogate(int[] ranks) {
    double sum = 0;
    for (int mode = 0; mode < ranks.length; mode++) {
      sum += space.isWhole(mode) ? 0 : spectrum(mode).tail(ranks[mode]);
    }
    return sum;
  }

  /** Returns how many vectors of a mode are at hand. */
  @Internal
  public int known(int mode) {
    return (int) modes.get(mode).vectors().dim(1);
  }

  /** Computes a mode again if fewer vectors than this are at hand. */
  @Internal
  public void extend(int mode, int count) {
    if (known(mode) < count) {
      modes.set(mode, LeftSvd.of(x, mode, count, precision));
    }
  }

  /** Returns new copies of the leading vectors of each mode that is not kept whole. */
  @Internal
  public Map<Integer, Tensor> factors(int[] ranks) {
    Map<Integer, Tensor> factors = new HashMap<>();
    for (int mode = 0; mode < ranks.length; mode++) {
      if (!space.isWhole(mode)) {
        int rank = ranks[mode];
        factors.put(
            mode,
            rank <= known(mode)
                ? modes.get(mode).vectors().range(1, 0, rank)
                : LeftSvd.of(x, mode, rank, precision).vectors());
      }
    }
    return factors;
  }

  @Override
  public String toString() {
    return "HOSVD of a " + x;
  }
}
