package io.github.coreshape.fit.noise;

import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;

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
    if (!(goal instanceof Goal.Within || goal instanceof Goal.Reaching)
        || !(fit.treated().decomposition() instanceof Tucker tucker)
        || tucker.isNonNegative()
        || fit.scope().observedOnly()
        || !(tucker.core().norm() > 0 && fit.rre() < 1)
        || Dims.cells(fit.dims()) < LEAST_ENTRIES) {
      return fit;
    }
    double unit = tucker.core().norm() / Math.sqrt(1 - fit.rre());
    Price price = new Price(Arrays.stream(fit.dims()).asDoubleStream().toArray());
    ShapeSpace space = new ShapeSpace(fit.dims(), options.limits());
    int[] ranks = price.bestCorner(tucker.core(), unit, price::score, space, Long.MAX_VALUE);
    double kept = Math.pow(Sweep.corner(tucker.core(), ranks).norm() / unit, 2);
    String option =
        " To choose the ranks by the noise, give --denoise (in Java, fit() with no goal).";
    if (price.isOnlyNoise(ranks, kept)) {
      return fit.withNote(
          "This fit seems to hold only noise: nothing in it stands above what independent noise would give."
              + option);
    }
    return 1 - kept < Spectrum.GRAM_RESOLUTION
            || 2 * price.freedom(ranks) >= price.freedom(tucker.shape().toArray())
        ? fit
        : fit.withNote(
            "This fit seems to be mostly fitting noise: the signal needs only ranks of about %s, and the rest gains no more than numbers fitted to noise would.%s"
                .formatted(Shape.of(ranks), option));
  }
}
