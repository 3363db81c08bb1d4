package io.github.coreshape.fit.tucker;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tucker.Hooi;

/**
 * The smallest Tucker decomposition found that reaches an RRE.
 *
 * <p>It starts from the cheapest truncation that is good enough. HOOI lowers the errors of
 * neighbouring shapes by nearly one factor, and so does refining on X. So each run tells which
 * smaller truncation should be just enough, and that one is tried next.
 */
record SmallestShape(Race race, double target, Hooi hooi) {
  /** What refining usually leaves of the error. */
  private static final double AFTER = 0.998;

  /** Another try must promise to save this share of the size: a race, and a pass over X. */
  private static final double WORTH_A_RACE = 0.002;

  private static final double WORTH_A_PASS = 0.005;

  /**
   * Refining gains a little more at some shapes than at others, which a try after a success may
   * hope for.
   */
  private static final double DARING = 1.0005;

  /** The first refinement measures what one gains, so only local optima make it take so many. */
  private static final int MOST_PASSES = 5;

  /** Aims a little high in the projection, as refining will take some more of the error away. */
  Hooi.Result find() {
    Hooi.Result safe = race.at(race.shapes.cheapest(target));
    Hooi.Result last = safe;
    Hooi.Result best = null;
    double after = AFTER;
    // Gram matrices see no error near rounding, so there HOOI gains nothing.
    for (int passes = 0; passes < MOST_PASSES && safe.rre() >= Spectrum.GRAM_RESOLUTION; passes++) {
      double aim = scaled(target, 1 / after);
      last = inProjection(aim, last.rre() <= aim ? last : safe);
      if (best != null && size(last) > size(best) - least(WORTH_A_PASS, best)) {
        break;
      }
      Hooi.Result refined = race.refine(last, hooi);
      after = factor(last.rre(), refined.rre()) / (refined.rre() <= target ? DARING : 1);
      best = refined.rre() <= target ? refined : best;
    }
    return best != null
        ? best
        : race.refine(
            safe.rre() < Spectrum.GRAM_RESOLUTION ? safe : inProjection(target, safe), hooi);
  }

  /** Returns the numbers that a try must save. Where tries are quick, any will do. */
  private long least(double share, Hooi.Result best) {
    return race.small.isSmall() || race.isCheap() ? 1 : 1 + (long) (share * size(best));
  }

  /** Climbs down from a result that reaches an error, until too little room is left below it. */
  private Hooi.Result inProjection(double aim, Hooi.Result enough) {
    Hooi.Result best = enough;
    Hooi.Result last = enough;
    ShapeSpace space = race.small.space();
    for (long tooSmall = space.cost(space.smallest()) - 1; ; ) {
      long step = least(WORTH_A_RACE, best);
      long most = size(best) - step;
      if (most < tooSmall + step) {
        return best;
      }
      long expected = expectedSize(aim, last);
      long budget =
          expected >= tooSmall + step ? Math.min(expected, most) : (tooSmall + most + 1) / 2;
      last = race.within(budget);
      if (last.rre() <= aim) {
        best = last;
      } else {
        tooSmall = budget;
      }
    }
  }

  /** Returns the size that should just reach an error, if HOOI gains as much there as in a run. */
  private long expectedSize(double aim, Hooi.Result run) {
    Shape alike = race.shapes.favourites(size(run), 1).get(0);
    double beforeHooi = factor(run.rre(), race.shapes.truncatedRre(alike.toArray()));
    return race.small.space().cost(race.shapes.cheapest(scaled(aim, beforeHooi)).toArray());
  }

  /** Factors are on the odds, what is lost over what is kept, so that they serve near 1 too. */
  private static double factor(double from, double to) {
    return to * (1 - from) / Math.max(from * (1 - to), Double.MIN_NORMAL);
  }

  private static double scaled(double rre, double factor) {
    return factor == 0 ? 0 : rre / (rre + (1 - rre) / factor);
  }

  private long size(Hooi.Result result) {
    return race.small.space().cost(result.tucker().shape().toArray());
  }
}
