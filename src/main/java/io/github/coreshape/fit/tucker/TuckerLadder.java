package io.github.coreshape.fit.tucker;

import io.github.coreshape.fit.FewestParameters;
import io.github.coreshape.fit.FewestParameters.Ladder;
import io.github.coreshape.fit.FewestParameters.Rung;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tucker.Hooi;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The smallest Tucker decomposition found that reaches an RRE, all in one box.
 *
 * <p>No rank can be below the one at which its mode's tail alone reaches the RRE (Lemma A.3). From
 * there a box of the HOSVD core grows until a truncation inside it is good enough. HOOI lowers the
 * errors of neighbouring truncations by nearly one factor, so one run foretells the budget that is
 * enough, and only budgets near it are tried.
 */
final class TuckerLadder implements Ladder<Hooi.Result, Hooi.Result> {
  /** Bisection ends within the size over this. */
  private static final int RESOLUTION = 500;

  /**
   * The shapes of a quick look where passes over X are cheap; where they are dear, half as many.
   */
  private static final int QUICK_FIELD = 4;

  /** Where they are cheap, a shape is polished even if its error is foretold this much too high. */
  private static final double DOUBT = 1.01;

  /** Where they are dear, it is given a quick look in the box if foretold this much too high. */
  private static final double DEAR_DOUBT = 1.004;

  /** Where they are dear, a second polish must promise to save this share of the size. */
  private static final double WORTH_A_POLISH = 0.005;

  private final CoreBox box;
  private final Race race;
  private final Hooi hooi;
  private final double target;
  private final long floor;
  private final int width;
  private final boolean dear;

  /**
   * HOOI's error in the box over that of the truncation, and the error on X over that in the box.
   */
  private double gainOfHooi = 1;

  private double gainOnX = 1;

  private boolean racedWide;

  /** The least size that those gains promise to be enough, or 0 if they have changed. */
  private long foretold;

  private TuckerLadder(CoreBox box, Race race, Hooi hooi, double target, long floor, Shape enough) {
    this.box = box;
    this.race = race;
    this.hooi = hooi;
    this.target = target;
    this.floor = floor;
    width = TrueErrorSearch.width(box, enough);
    dear = box.savesSweeps(enough);
  }

  /** Returns the smallest decomposition found that reaches an RRE, or else the nearest one. */
  static TrueErrorSearch.Found reaching(Bases first, double maxRre, Hooi hooi) {
    double target = FewestParameters.target(maxRre);
    Bases bases = first;
    for (Bases before = null; !bases.equals(before); ) {
      before = bases;
      bases = bases.suiting(leastRanks(bases, target));
    }
    int[] least = leastRanks(bases, target);
    try (CoreBox box =
            CoreBox.grown(CoreBox.around(bases, least), least, b -> List.of(cheapest(b, target)));
        Race race = new Race(box)) {
      Shape enough = cheapest(box, target);
      Hooi.Result result =
          maxRre < Spectrum.GRAM_RESOLUTION
              ? hooi.run(bases.x, box.bases.factors(enough.toArray()), 0)
              : new TuckerLadder(box, race, hooi, target, bases.space.cost(least), enough)
                  .descend(enough);
      return new TrueErrorSearch.Found(result, box.bases);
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
    ShapeSpace space = box.bases.space;
    Shape best =
        Shape.of(box.bases.modes().map(n -> Math.min(space.most(n), box.walls[n])).toArray());
    long failed = space.cost(space.smallest()) - 1;
    for (long enough = space.cost(best.toArray()) + 1; enough - failed > 1; ) {
      long budget = (failed + enough) / 2;
      List<Shape> found = Race.favourites(box, budget, 1);
      if (!found.isEmpty() && box.truncatedRre(found.get(0).toArray()) <= rre) {
        best = found.get(0);
        enough = space.cost(best.toArray());
      } else {
        failed = budget;
      }
    }
    return best;
  }

  private Hooi.Result descend(Shape enough) {
    Rung<Hooi.Result> first = run(List.of(enough));
    long step = dear ? 1 : 1 + first.size() / 32;
    return FewestParameters.search(this, first, target, floor, step, RESOLUTION);
  }

  private long foretold() {
    if (foretold == 0) {
      foretold = box.bases.space.cost(cheapest(box, target / gainOfHooi / gainOnX).toArray());
    }
    return foretold;
  }

  private Rung<Hooi.Result> run(List<Shape> field) {
    Hooi.Result best = race.run(field).get(0);
    double truncated = box.truncatedRre(field.get(0).toArray());
    gainOfHooi = truncated == 0 ? 1 : best.rre() / truncated;
    foretold = 0;
    return rung(best);
  }

  @Override
  public @Nullable Rung<Hooi.Result> quick(long budget) {
    if (dear && foretold() <= budget) {
      return foretoldWithin(budget);
    }
    List<Shape> field = Race.favourites(box, budget, QUICK_FIELD);
    boolean hopeless =
        field.isEmpty()
            || (dear
                && box.truncatedRre(field.get(0).toArray()) * gainOfHooi > DEAR_DOUBT * target);
    return hopeless ? null : run(field);
  }

  /** Races at the foretold size, which each failure raises, while that is within a budget. */
  private @Nullable Rung<Hooi.Result> foretoldWithin(long budget) {
    for (long failed = 0; foretold() > failed && foretold() <= budget; ) {
      failed = foretold();
      List<Shape> field = Race.favourites(box, failed, racedWide ? QUICK_FIELD / 2 : width);
      racedWide = true;
      Rung<Hooi.Result> found = field.isEmpty() ? null : run(field);
      if (found != null && found.rre() * gainOnX <= target) {
        return found;
      }
    }
    return null;
  }

  @Override
  public Rung<Hooi.Result> refine(Hooi.Result small) {
    Hooi.Result polished = box.polish(hooi, small);
    gainOnX = small.rre() == 0 ? 1 : polished.rre() / small.rre();
    foretold = 0;
    return rung(polished);
  }

  @Override
  public @Nullable Rung<Hooi.Result> below(long size, int round) {
    if (dear) {
      Rung<Hooi.Result> found =
          round > 0 ? null : foretoldWithin((long) (size * (1 - WORTH_A_POLISH)));
      return found == null ? null : refine(found.value());
    }
    long budget = Math.max(floor, size - 1 - round * (size / (2 * RESOLUTION)));
    List<Shape> field = round < width ? Race.favourites(box, budget, width) : List.of();
    Hooi.Result found = field.isEmpty() ? null : race.runAndClimb(field, budget, width / 2).get(0);
    return found == null || found.rre() * gainOnX > DOUBT * target
        ? null
        : rung(box.polish(hooi, found));
  }

  private Rung<Hooi.Result> rung(Hooi.Result result) {
    return new Rung<>(
        result, box.bases.space.cost(result.tucker().shape().toArray()), result.rre());
  }
}
