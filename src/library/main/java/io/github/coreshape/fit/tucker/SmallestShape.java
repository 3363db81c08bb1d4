package io.github.coreshape.fit.tucker;

import io.github.coreshape.fit.Goal;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tucker.Hooi;
import java.util.List;

/**
 * The smallest Tucker decomposition found that reaches an RRE.
 *
 * <p>No rank can be below the one at which its mode's tail alone reaches the RRE (Lemma A.3). From
 * there a box of the HOSVD core grows until a truncation inside it is good enough. HOOI lowers the
 * errors of neighbouring shapes by nearly one factor, and so does the polish on X. So each run
 * tells which smaller truncation should be just enough, and that one is tried next.
 */
final class SmallestShape {
  /** What a polish on X usually leaves of the error: after a sketch, and after the true vectors. */
  private static final double AFTER_A_SKETCH = 0.995;

  private static final double AFTER_THE_HOSVD = 0.999;

  /** Another try must promise to save this share of the size: a race, and a pass over X. */
  private static final double WORTH_A_RACE = 0.002;

  private static final double WORTH_A_POLISH = 0.005;

  /** The first polish measures what a polish gains, so a later one rarely misses. */
  private static final int MOST_POLISHES = 3;

  private final CoreBox box;
  private final Race race;

  private SmallestShape(CoreBox box, Race race) {
    this.box = box;
    this.race = race;
  }

  /** Returns the smallest decomposition found that reaches an RRE, or else the nearest one. */
  static Found reaching(Bases first, double maxRre, Hooi hooi) {
    double target = Goal.target(maxRre);
    Bases bases = first.settled(b -> leastRanks(b, target));
    // The modes share the error, though part of what they lose is the same.
    int[] likely = leastRanks(bases, target / Math.sqrt(bases.x.order()));
    try (CoreBox box =
            CoreBox.around(bases, likely)
                .grown(leastRanks(bases, target), b -> List.of(cheapest(b, target)));
        Race race = new Race(box)) {
      Hooi.Result result =
          maxRre < Spectrum.GRAM_RESOLUTION
              ? hooi.run(bases.x, box.bases.factors(cheapest(box, target).toArray()), 0)
              : new SmallestShape(box, race).onX(target, hooi);
      return new Found(result, box.bases);
    }
  }

  private static int[] leastRanks(Bases bases, double target) {
    int[] ranks = bases.space.smallest();
    for (int mode = 0; mode < ranks.length; mode++) {
      while (ranks[mode] < Math.min(bases.space.most(mode), bases.known(mode))
          && bases.tail(mode, ranks[mode]) > target) {
        ranks[mode]++;
      }
    }
    return ranks;
  }

  /** Returns the cheapest shape whose truncation reaches an RRE, or else the largest in the box. */
  private static Shape cheapest(CoreBox box, double rre) {
    Bases bases = box.bases;
    return box.shapes
        .cheapest(rre)
        .orElse(
            Shape.of(
                bases.modes().map(n -> Math.min(bases.space.most(n), box.limits[n])).toArray()));
  }

  /** Aims a little high in the box, as the polish will take some more of the error away. */
  private Hooi.Result onX(double target, Hooi hooi) {
    Hooi.Result last = race.run(List.of(cheapest(box, target)));
    Hooi.Result safe = last;
    Hooi.Result best = null;
    double afterPolish = box.bases.isSketch() ? AFTER_A_SKETCH : AFTER_THE_HOSVD;
    for (int polishes = 0; polishes < MOST_POLISHES; polishes++) {
      double aim = target / afterPolish;
      if (best != null
          && !box.isSmall()
          && forecast(aim, last) > (1 - WORTH_A_POLISH) * size(best)) {
        break;
      }
      Hooi.Result next = inBox(aim, last.rre() <= aim ? last : safe);
      if (best != null && size(next) >= size(best)) {
        break;
      }
      Hooi.Result polished = box.polish(hooi, next);
      afterPolish = next.rre() == 0 ? 1 : polished.rre() / next.rre();
      best = polished.rre() <= target ? polished : best;
      last = next;
    }
    return best != null ? best : box.polish(hooi, inBox(target, safe));
  }

  /** Climbs down from a result that reaches an error, until too little room is left below it. */
  private Hooi.Result inBox(double aim, Hooi.Result enough) {
    Hooi.Result best = enough;
    Hooi.Result last = enough;
    ShapeSpace space = box.bases.space;
    for (long tooSmall = space.cost(space.smallest()) - 1; ; ) {
      long step = box.isSmall() ? 1 : 1 + (long) (WORTH_A_RACE * size(best));
      long forecast = forecast(aim, last);
      long most = size(best) - step;
      // In a small box, one race is always tried just below the answer.
      if (most < tooSmall + step || (forecast > most && !box.isSmall())) {
        return best;
      }
      long budget =
          forecast >= tooSmall + step ? Math.min(forecast, most) : (tooSmall + most + 1) / 2;
      Hooi.Result next = race.within(budget);
      if (next != null && next.rre() <= aim) {
        best = next;
      } else {
        tooSmall = budget;
      }
      last = next == null ? last : next;
    }
  }

  /** Returns the size that should just reach an error, if HOOI gains as much there as in a run. */
  private long forecast(double aim, Hooi.Result run) {
    Shape alike =
        box.shapes.favourites(size(run), 1).stream().findFirst().orElse(run.tucker().shape());
    double afterHooi = run.rre() / box.truncatedRre(alike.toArray());
    return box.bases.space.cost(cheapest(box, aim / afterHooi).toArray());
  }

  private long size(Hooi.Result result) {
    return box.bases.space.cost(result.tucker().shape().toArray());
  }
}
