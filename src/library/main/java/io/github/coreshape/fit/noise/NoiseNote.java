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
    double unit = fit.core().norm() / Math.sqrt(1 - rre);
    if (!(unit > 0 && rre < 1) || Dims.cells(fit.dims()) < LEAST_ENTRIES) {
      return Optional.empty();
    }
    double[] lengths = Arrays.stream(fit.dims()).asDoubleStream().toArray();
    int[] ranks =
        Price.bestCorner(fit.core(), unit, lengths, Price.score(lengths), space, Long.MAX_VALUE);
    long[] sides = Arrays.stream(ranks).asLongStream().toArray();
    double kept = Math.pow(fit.core().box(new long[sides.length], sides).norm() / unit, 2);
    String option =
        " To choose the ranks by the noise, give --denoise (in Java, fit() with no goal).";
    if (ShapeSpace.coreCost(ranks) == 1 && !Price.standsOut(kept, lengths)) {
      return Optional.of(
          "This fit seems to hold only noise: nothing in it stands above what independent noise would give."
              + option);
    }
    return 1 - kept < Spectrum.GRAM_RESOLUTION
            || 2 * Price.freedom(lengths, ranks) >= Price.freedom(lengths, fit.shape().toArray())
        ? Optional.empty()
        : Optional.of(
            "This fit seems to be mostly fitting noise: the signal needs only ranks of about %s, and the rest gains no more than numbers fitted to noise would.%s"
                .formatted(Shape.of(ranks), option));
  }
}
