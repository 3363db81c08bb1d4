package io.github.coreshape.fit.noise;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Gauge;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.reduce.Reduction;
import io.github.coreshape.result.Components;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The part of a tensor that stands above its noise, as a Tucker decomposition.
 *
 * <p>The search starts from a generous {@link Reduction}. Each round sweeps a box of components,
 * takes the corner of its core that is worth its {@link Price}, and revises the {@link Whitening}
 * from what that corner leaves. The box then closes in on the corner, or doubles if the corner
 * fills it.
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

  /** Sweeps end once one gains less than this share of the noise that the fit keeps. */
  private static final double CONVERGED = 0.02;

  /** The spare vectors of a matrix dilute nothing, speed its sweeps up, and show the noise. */
  private static final int SPARE_OF_A_MATRIX = 6;

  final NoiseEstimate estimate;
  private final Tensor x;
  private final ShapeSpace free;

  /** Searches a complete tensor. */
  public Signal(Tensor x) {
    x.checkFinite();
    this.x = x;
    free = new ShapeSpace(x.dims(), RankLimits.none());
    int side = (int) Math.max(4, Math.min(48, Math.round(Math.pow(FIRST_BOX, 1.0 / x.order()))));
    try (Progress progress = Progress.of("Telling signal from noise", 0);
        Reduction start = Reduction.keeping(x, free, each(n -> side))) {
      Sweep last = search(Sweep.of(start));
      int[] ranks = worthTheirPrice(last);
      Sweep sweep = at(last, ranks);
      estimate = new NoiseEstimate(last.z(), last.z().price, sweep, ranks, fit(sweep, ranks, free));
    }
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

  private Sweep search(Sweep start) {
    Sweep last = start;
    Whitening z = start.z();
    int[] chosen = worthTheirPrice(start);
    for (int round = 0; round < MOST_ROUNDS; round++) {
      Sweep before = last;
      int[] chosenBefore = chosen;
      boolean settled = round > 0 && z.equals(before.z());
      last = before.next(z, nextBox(before, chosen, settled || round >= PATIENCE));
      chosen = worthTheirPrice(last);
      z = z.revised(last, chosen);
      if (settled
          && z.equals(last.z())
          && Arrays.equals(chosenBefore, chosen)
          && isConverged(before, last, chosen)) {
        break;
      }
    }
    return last;
  }

  private int[] worthTheirPrice(Sweep last) {
    Price price = last.z().price;
    return price.bestCorner(last.core(), last.z().norm(), price::score, free, Long.MAX_VALUE);
  }

  private int[] nextBox(Sweep last, int[] chosen, boolean mayGrow) {
    int[] box = last.box();
    return each(
        n ->
            mayGrow && chosen[n] == box[n]
                ? 2 * box[n] + 2
                : chosen[n] + Math.max(Math.max(1, spare()), (box[n] - chosen[n]) / 3));
  }

  /** Tells whether the box has room past a corner, and that corner has stopped gaining. */
  private boolean isConverged(Sweep before, Sweep last, int[] at) {
    double loss = last.loss(at);
    double kept = loss * last.z().price.freedom(at) / last.z().price.entries;
    return IntStream.range(0, at.length).noneMatch(n -> at[n] == last.box()[n] && at[n] < x.dim(n))
        && (loss < Spectrum.GRAM_RESOLUTION || before.loss(at) - loss <= CONVERGED * kept);
  }

  /** Sweeps twice at some ranks, with no spare vectors to let noise in. */
  private Sweep at(Sweep last, int[] chosen) {
    int[] box = each(n -> chosen[n] + spare());
    return last.next(last.z(), box).next(last.z(), box);
  }

  /** Returns the Tucker decomposition of the signal that some limits and a budget allow. */
  public Result tucker(ShapeSpace space, long budget) {
    Whitening z = estimate.z();
    int[] ranks = estimate.ranks();
    Result best = estimate.best();
    if (Price.isAllowed(ranks, space, budget) && space.cost(ranks) == best.parameters()) {
      return estimate.addedTo(best, z.price.freedom(ranks), estimate.heights());
    }
    // What the limits cut off is no noise, so the price stays that of the free fit.
    double price = Math.max(z.price.variances * estimate.variance(), Spectrum.ROUNDING);
    DoubleBinaryOperator score = (loss, freedom) -> loss + price * freedom;
    Sweep roomy = estimate.sweep().next(z, each(n -> Math.max(ranks[n], space.least(n))));
    int[] allowed = z.price.bestCorner(roomy.core(), z.norm(), score, space, budget);
    Result fit = fit(at(roomy, allowed), allowed, space);
    fit = estimate.addedTo(fit, z.price.freedom(allowed), estimate.heights());
    return Arrays.equals(allowed, ranks) ? fit : limited(fit, best.shape());
  }

  /** Notes what the ranks of a fit would have been without its budget and limits. */
  static Result limited(Result fit, Shape free) {
    return fit.withNote(
        "With no budget or rank limits, the noise would choose the ranks " + free + ".");
  }

  /** Takes a corner back to the units of X, with the strongest components first. */
  private Result fit(Sweep last, int[] at, ShapeSpace space) {
    Map<Integer, Tensor> factors = last.unwhitened(at);
    Map<Integer, Tensor> wholes = new HashMap<>(factors);
    wholes.keySet().removeIf(n -> !space.isWhole(n));
    factors.keySet().removeAll(wholes.keySet());
    Tensor core = ModeProducts.expand(Sweep.corner(last.core(), at), wholes);
    Tucker tucker = (Tucker) Gauge.orthonormal(new Tucker(core, factors), last.z().unit);
    Components.fixSigns(tucker);
    boolean known = last.z().isEven() && last.loss(at) >= Spectrum.RESIDUAL_BELOW;
    return Result.of(tucker, SOLVER, known ? last.loss(at) : tucker.rre(x));
  }

  private int spare() {
    return x.order() == 2 ? SPARE_OF_A_MATRIX : 0;
  }

  /** Returns a length for each mode, and none above that of X. */
  int[] each(IntUnaryOperator length) {
    return IntStream.range(0, x.order())
        .map(n -> (int) Math.min(x.dim(n), length.applyAsInt(n)))
        .toArray();
  }
}
