package io.github.coreshape.fit.noise;

import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;

/**
 * Says when a fit to a budget or an error is mostly fitting noise. The fit's own core shows it, at
 * no further pass over X: a small corner holds all that is worth its {@link Price}.
 */
public final class NoiseNote {
  /** Fewer entries than this cannot tell noise from signal. */
  private static final int LEAST_ENTRIES = 500;

  private NoiseNote() {}

  /** Returns a fit with the note, if it is a free Tucker fit of a complete tensor and earns it. */
  public static Result added(Result fit, Goal goal, Options options) {
    if ((goal instanceof Goal.Within || goal instanceof Goal.Reaching)
        && fit.treated().decomposition() instanceof Tucker tucker
        && !tucker.isNonNegative()
        && !fit.scope().observedOnly()) {
      ShapeSpace space = new ShapeSpace(fit.dims(), options.limits());
      return on(tucker, fit.rre(), space).map(fit::withNote).orElse(fit);
    }
    return fit;
  }

  private static Optional<String> on(Tucker fit, double rre, ShapeSpace space) {
    double norm = fit.core().norm();
    if (norm == 0 || rre >= 1) {
      return Optional.empty();
    }
    double[] lengths = Arrays.stream(fit.dims()).asDoubleStream().toArray();
    double entries = Dims.cells(fit.dims());
    double unit = norm / Math.sqrt(1 - rre);
    DoubleBinaryOperator score = (loss, freedom) -> Price.score(loss, freedom, entries);
    int[] ranks = Price.bestCorner(fit.core(), unit, lengths, score, space, Long.MAX_VALUE);
    long[] sides = Arrays.stream(ranks).asLongStream().toArray();
    double kept = Math.pow(fit.core().box(new long[sides.length], sides).norm() / unit, 2);
    double all = Price.freedom(lengths, fit.shape().toArray());
    return of(fit.dims(), Shape.of(ranks), 1 - kept, Price.freedom(lengths, ranks) / all);
  }

  /**
   * Returns the note on a fit of any format.
   *
   * @param needed the ranks within it that are worth their price
   * @param rre the RRE at those ranks
   * @param part their share of the fit's degrees of freedom
   */
  public static Optional<String> of(long[] dims, Shape needed, double rre, double part) {
    if (Dims.cells(dims) < LEAST_ENTRIES || rre < Spectrum.GRAM_RESOLUTION) {
      return Optional.empty();
    }
    double[] lengths = Arrays.stream(dims).asDoubleStream().toArray();
    String option =
        " To choose the ranks by the noise, give --denoise (in Java, fit() with no goal).";
    if (ShapeSpace.coreCost(needed.toArray()) == 1 && !Price.standsOut(1 - rre, lengths)) {
      return Optional.of(
          "This fit seems to hold only noise: nothing in it stands above what independent noise would give."
              + option);
    }
    return part >= 0.5
        ? Optional.empty()
        : Optional.of(
            "This fit seems to be mostly fitting noise: the signal needs only ranks of about %s, and the rest gains no more than numbers fitted to noise would.%s"
                .formatted(needed, option));
  }
}
