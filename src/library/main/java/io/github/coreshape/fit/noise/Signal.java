package io.github.coreshape.fit.noise;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.StHosvd;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The part of a tensor that stands above its noise, as a Tucker decomposition.
 *
 * <p>The search starts from a generous {@link Reduction}. Each round sweeps a box of components,
 * takes the corner of its core that is worth its {@link Price}, and revises the {@link Whitening}
 * from what that corner leaves. The box then closes in on the corner, or doubles if the corner
 * fills it. Other formats start from the {@link #small} tensor that this leaves.
 */
@SuppressWarnings("try") // A progress line only has to exist.
public final class Signal {
  /** The solver of a fit whose ranks were chosen by the noise. */
  public static final String SOLVER = "noise";

  private static final int MOST_ROUNDS = 24;

  /** The first box has about this many entries, and sides from 4 to 48. */
  private static final double FIRST_BOX = 1 << 15;

  /** Until this round a full box may be full of uneven noise, and waits for the weights. */
  private static final int PATIENCE = 3;

  /** Weights have settled once they move by less than this share. */
  private static final double SETTLED = 0.05;

  /** Sweeps end once one gains less than this share of the noise that the fit keeps. */
  private static final double CONVERGED = 0.02;

  /** The spare vectors of a matrix dilute nothing, speed its sweeps up, and show the noise. */
  private static final int SPARE_OF_A_MATRIX = 6;

  /** Of each mode's values, this many past the cut are kept to be shown. */
  public static final int SHOWN = 10;

  private final Tensor x;
  private final ShapeSpace free;
  private Whitening z;
  private Sweep sweep;
  private int[] ranks;
  private final Result best;

  /** Searches a complete tensor. */
  public Signal(Tensor x) {
    x.checkFinite();
    this.x = x;
    free = new ShapeSpace(x.dims(), RankLimits.none());
    int side = (int) Math.max(4, Math.min(48, Math.round(Math.pow(FIRST_BOX, 1.0 / x.order()))));
    try (Progress progress = Progress.of("Telling signal from noise", 0);
        Reduction start = Reduction.keeping(x, free, each(n -> side))) {
      z = Whitening.even(x, start.bases());
      Tensor core = start.projection().copy();
      Slices.scale(core, 0, DoubleStream.generate(() -> 1 / z.unit).limit(core.dim(0)).toArray());
      sweep = new Sweep(start.bases(), List.of(), core);
      ranks = worthTheirPrice();
      search();
    }
    sweep = converged(ranks);
    Tucker tucker = tucker(sweep, ranks, free);
    double loss = loss(sweep, ranks);
    boolean projects = z.isEven() && loss >= Spectrum.RESIDUAL_BELOW;
    best = Result.of(tucker, SOLVER, projects ? loss : tucker.rre(x));
  }

  /**
   * Names this goal as what needs a dense copy of a sparse X. It refuses one so sparse that each of
   * its entries would be worth a component.
   */
  public static Optional<String> needsEveryEntry(Tensor x, Goal goal) {
    if (!(goal instanceof Goal.AboveNoise)) {
      return Optional.empty();
    } else if (Dims.cells(x.dims())
        > (double) x.storedEntries() * (double) Arrays.stream(x.dims()).sum()) {
      throw new BadInputException(
          "This tensor is too sparse to tell signal from noise, since single entries stand out as components: give a budget, an error or a shape.");
    }
    return Optional.of("Choosing the ranks by the noise");
  }

  private void search() {
    Map<Integer, Tensor> bases = sweep.bases();
    boolean settled = false;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      int[] before = ranks;
      double lossBefore = settled ? loss(sweep, ranks) : Double.NaN;
      sweep = Sweep.of(z, bases, nextBox(settled || round >= PATIENCE));
      ranks = worthTheirPrice();
      Whitening old = z;
      double loss = loss(sweep, ranks);
      if (loss >= Spectrum.GRAM_RESOLUTION && round < MOST_ROUNDS - 1) {
        z = z.revised(sweep, ranks, SETTLED);
      }
      settled = z.equals(old);
      bases = settled ? sweep.bases() : reweighted(old);
      if (settled
          && Arrays.equals(before, ranks)
          && !isFull()
          && isConverged(lossBefore, loss, ranks)) {
        return;
      }
    }
  }

  private int[] worthTheirPrice() {
    double entries = z.entries();
    DoubleBinaryOperator score = (loss, freedom) -> Price.score(loss, freedom, entries);
    return Price.bestCorner(
        sweep.core(), Math.sqrt(z.total()), z.lengths, score, free, Long.MAX_VALUE);
  }

  private int[] nextBox(boolean mayGrow) {
    int[] box = sweep.box();
    return each(
        n ->
            mayGrow && ranks[n] == box[n]
                ? 2 * ranks[n] + 2
                : ranks[n] + Math.max(Math.max(1, spare()), (box[n] - ranks[n]) / 3));
  }

  private boolean isFull() {
    return IntStream.range(0, ranks.length)
        .anyMatch(n -> ranks[n] == sweep.core().dim(n) && ranks[n] < x.dim(n));
  }

  /** Returns the bases of the last sweep as they lie in the newly whitened tensor. */
  private Map<Integer, Tensor> reweighted(Whitening old) {
    Map<Integer, Tensor> bases = new HashMap<>();
    sweep
        .bases()
        .forEach(
            (n, u) ->
                bases.put(
                    n,
                    Factors.orthonormal(
                        Whitening.scaled(u, i -> z.weights(n)[i] / old.weights(n)[i]))));
    return bases;
  }

  /** Sweeps at some ranks, with no spare vectors to let noise in. */
  private Sweep converged(int[] at) {
    int[] box = each(n -> at[n] + spare());
    Sweep last = Sweep.of(z, sweep.bases(), box);
    double before =
        IntStream.range(0, at.length).allMatch(n -> at[n] <= sweep.core().dim(n))
            ? loss(sweep, at)
            : 1;
    for (int round = 1; round < MOST_ROUNDS && !isConverged(before, loss(last, at), at); round++) {
      before = loss(last, at);
      last = Sweep.of(z, last.bases(), box);
    }
    return last;
  }

  private boolean isConverged(double before, double loss, int[] at) {
    return loss < Spectrum.GRAM_RESOLUTION
        || before - loss <= CONVERGED * loss * freedom(at) / z.entries();
  }

  /** Returns the Tucker decomposition of the signal that some limits and a budget allow. */
  public Result tucker(ShapeSpace space, long budget) {
    List<List<Double>> heights = IntStream.range(0, ranks.length).mapToObj(this::heights).toList();
    int[] asked = space.usable(each(n -> Math.max(ranks[n], space.least(n))));
    if (Arrays.equals(asked, ranks)
        && space.cost(ranks) == best.parameters()
        && space.fits(ranks, budget)) {
      return described(best, freedom(ranks), heights);
    }
    // What the limits cut off is no noise, so the price stays that of the free fit.
    double price = Price.VARIANCES * variance();
    Sweep roomy = Sweep.of(z, sweep.bases(), each(n -> Math.max(ranks[n], space.least(n))));
    int[] allowed =
        Price.bestCorner(
            roomy.core(),
            Math.sqrt(z.total()),
            z.lengths,
            (loss, freedom) -> loss + Math.max(price, Spectrum.ROUNDING) * freedom,
            space,
            budget);
    Tucker tucker = tucker(converged(allowed), allowed, space);
    Result fit = described(Result.of(tucker, SOLVER, tucker.rre(x)), freedom(allowed), heights);
    return Arrays.equals(allowed, ranks) ? fit : fit.withNote(limited(best));
  }

  /** Says what a fit would have been without its budget and limits. */
  public static String limited(Result free) {
    return "With no budget or rank limits, the noise would choose the ranks %s, which store %s numbers."
        .formatted(free.shape(), Text.count(free.parameters()));
  }

  private Tucker tucker(Sweep last, int[] at, ShapeSpace space) {
    Tucker plain = unwhitened(last, last.corner(at));
    Map<Integer, Tensor> wholes = new HashMap<>();
    Map<Integer, Tensor> factors = new HashMap<>();
    Tucker strongestFirst = StHosvd.of(plain.core(), Shape.of(at));
    plain
        .factors()
        .forEach(
            (n, q) ->
                (space.isWhole(n) ? wholes : factors)
                    .put(n, ModeProducts.expand(strongestFirst.factor(n), Map.of(0, q))));
    Tucker tucker = new Tucker(ModeProducts.expand(strongestFirst.core(), wholes), factors);
    tucker.fixSigns();
    return tucker;
  }

  /** Takes a tensor in the leading bases of a sweep back to the units of X. */
  private Tucker unwhitened(Sweep last, Tensor core) {
    Map<Integer, Tensor> factors = new HashMap<>();
    Map<Integer, Tensor> triangles = new HashMap<>();
    for (int n = 0; n < core.order(); n++) {
      double[] weights = z.weights(n);
      double unit = n == 0 ? z.unit : 1;
      Tensor u = Whitening.scaled(last.basis(n).range(1, 0, core.dim(n)), i -> unit / weights[i]);
      Tensor q = Factors.orthonormal(u);
      factors.put(n, q);
      triangles.put(n, ModeProducts.project(u, Map.of(0, q)));
    }
    return new Tucker(ModeProducts.expand(core, triangles), factors);
  }

  /**
   * The whitened tensor in bases that leave room around the signal.
   *
   * @param outside the share of the whitened tensor's squared norm that the core lacks
   * @param lift takes any tensor of the core's lengths back to X's lengths and units
   */
  public record Small(Tensor core, double outside, Function<Tensor, Tucker> lift) {}

  /** Returns the small tensor in which another format can choose its ranks. */
  public Small small() {
    Sweep roomy =
        Sweep.of(z, sweep.bases(), each(n -> ranks[n] + ranks[n] / 2 + SPARE_OF_A_MATRIX));
    return new Small(roomy.core(), loss(roomy, roomy.box()), core -> unwhitened(roomy, core));
  }

  /** Returns the {@link Price#score} of a fit that loses a share of the whitened tensor. */
  public double score(double loss, double freedom) {
    return Price.score(loss, freedom, z.entries());
  }

  /**
   * Returns a fit of any format with what is known of the noise.
   *
   * @param fit a projection of the whitened tensor, in the units of X and with its RRE on X
   * @param freedom its degrees of freedom
   * @param heights as in {@link Noise}
   */
  public Result described(Result fit, double freedom, List<List<Double>> heights) {
    return fit.with(fit.errors().withNoise(noise(fit, freedom, heights)));
  }

  private Noise noise(Result fit, double freedom, List<List<Double>> heights) {
    if (Math.min(best.rre(), fit.rre()) < Spectrum.GRAM_RESOLUTION) {
      return Noise.NONE;
    } else if (ShapeSpace.coreCost(fit.shape().toArray()) * ShapeSpace.coreCost(ranks) == 1
        && !Price.standsOut(1 - loss(sweep, ranks), z.lengths)) {
      return Noise.only(heights);
    }
    // The residual holds the noise that a fit does not keep, and the signal that it misses.
    double keptByBest = z.keptShare(sweep, ranks);
    double kept = keptByBest * freedom / freedom(ranks);
    double byBest = best.rre() * (1 - missed()) / (1 - keptByBest);
    double share = kept < 1 ? Math.min(byBest, fit.rre() / (1 - kept)) : byBest;
    double distance = kept * share + Math.max(0, fit.rre() - (1 - kept) * share);
    boolean independent =
        share < byBest
            ? Independence.holds(z, fit.decomposition(), freedom / z.entries())
            : Independence.holds(z, best.decomposition(), freedom(ranks) / z.entries());
    return Noise.of(
        independent ? Noise.Finding.SIGNAL : Noise.Finding.DEPENDENT_NOISE,
        share,
        distance,
        heights);
  }

  /**
   * Returns the share of the residual that is signal too weak to keep. It shows as an excess in the
   * values that each mode sees past its cut.
   */
  private double missed() {
    double excess = 0;
    for (int n = 0; n < ranks.length; n++) {
      double entries = (z.lengths[n] - ranks[n]) * (columns(n) - ranks[n]);
      double past = Arrays.stream(sweep.values().get(n)).skip(ranks[n]).sum() / z.total();
      excess += entries > 0 ? past - entries * variance() : 0;
    }
    return Math.max(0, excess / loss(sweep, ranks));
  }

  /** Returns a mode's values over the largest that noise would give its last component. */
  private List<Double> heights(int mode) {
    int[] fewer = ranks.clone();
    fewer[mode]--;
    int[] usable = free.usable(fewer);
    // Where the last component stands or falls with those of other modes, all of them seek noise.
    double root =
        Math.sqrt(columns(mode) - ranks[mode] + 1) * (columns(mode) > ranks[mode] ? 1 : 0);
    for (int n = 0; n < ranks.length; n++) {
      root +=
          usable[n] < ranks[n] || fewer[mode] == 0
              ? Math.sqrt(Math.max(1, z.lengths[n] - ranks[n] + 1))
              : 0;
    }
    double level = root * root * variance() * z.total();
    return Arrays.stream(sweep.values().get(mode))
        .limit(ranks[mode] + SHOWN)
        .mapToObj(value -> value / level)
        .toList();
  }

  /** Returns the noise's variance at an entry, as a share of the whitened tensor's squared norm. */
  public double variance() {
    return loss(sweep, ranks) / Math.max(1, z.entries() - freedom(ranks));
  }

  private double columns(int mode) {
    return (double) ShapeSpace.coreCost(ranks) / ranks[mode];
  }

  private double loss(Sweep last, int[] at) {
    try (Tensor corner = last.corner(at)) {
      return Math.max(0, 1 - corner.norm() * corner.norm() / z.total());
    }
  }

  private double freedom(int[] at) {
    return Price.freedom(z.lengths, at);
  }

  private int spare() {
    return x.order() == 2 ? SPARE_OF_A_MATRIX : 0;
  }

  /** Returns a length for each mode, and none above that of X. */
  private int[] each(IntUnaryOperator length) {
    return IntStream.range(0, x.order())
        .map(n -> (int) Math.min(x.dim(n), length.applyAsInt(n)))
        .toArray();
  }
}
