package io.github.coreshape.fit.tucker;

import io.github.coreshape.fit.FewestParameters;
import io.github.coreshape.fit.FewestParameters.Ladder;
import io.github.coreshape.fit.FewestParameters.Rung;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tucker.Hooi;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The smallest Tucker decomposition found that reaches an RRE, all in one box.
 *
 * <p>No rank can be below the one at which its mode's tail alone reaches the RRE (Lemma A.3). From
 * there a box of the HOSVD core grows until a truncation inside it is good enough. HOOI then takes
 * the size lower: by bisection with races, or on a large tensor by a {@link ShapeForecast}.
 */
final class TuckerLadder implements Ladder<Hooi.Result, Hooi.Result> {
  /** Bisection ends within the size over this. */
  private static final int RESOLUTION = 500;

  /** The shapes of a quick look. */
  private static final int QUICK_FIELD = 4;

  /** A shape is polished even if its error is foretold this much too high. */
  private static final double DOUBT = 1.01;

  private final CoreBox box;
  private final Race race;
  private final Hooi hooi;
  private final double target;
  private final long floor;
  private final int width;

  /** The error on X over that in the box. */
  private double gainOnX = 1;

  private TuckerLadder(CoreBox box, Race race, Hooi hooi, double target, long floor, Shape enough) {
    this.box = box;
    this.race = race;
    this.hooi = hooi;
    this.target = target;
    this.floor = floor;
    width = TrueErrorSearch.width(box, enough);
  }

  /** Returns the smallest decomposition found that reaches an RRE, or else the nearest one. */
  static TrueErrorSearch.Found reaching(Bases first, double maxRre, Hooi hooi) {
    double target = FewestParameters.target(maxRre);
    Bases bases = first.settled(b -> leastRanks(b, target));
    int[] least = leastRanks(bases, target);
    // The modes share the error, though part of what they lose is the same.
    int[] likely = leastRanks(bases, target / Math.sqrt(bases.x.order()));
    try (CoreBox box =
            CoreBox.grown(CoreBox.around(bases, likely), least, b -> List.of(cheapest(b, target)));
        Race race = new Race(box)) {
      Shape enough = cheapest(box, target);
      Hooi.Result result =
          maxRre < Spectrum.GRAM_RESOLUTION
              ? hooi.run(bases.x, box.bases.factors(enough.toArray()), 0)
              : box.savesSweeps(enough)
                  ? ShapeForecast.below(enough, box, race, hooi, target)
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
    return box.shapes.cheapest(rre, Long.MAX_VALUE, 1).stream()
        .findFirst()
        .orElse(
            Shape.of(
                box.bases
                    .modes()
                    .map(n -> Math.min(box.bases.space.most(n), box.walls[n]))
                    .toArray()));
  }

  private Hooi.Result descend(Shape enough) {
    Rung<Hooi.Result> first = rung(race.run(List.of(enough)).get(0));
    return FewestParameters.search(this, first, target, floor, 1 + first.size() / 32, RESOLUTION);
  }

  @Override
  public @Nullable Rung<Hooi.Result> quick(long budget) {
    List<Shape> field = box.shapes.favourites(budget, QUICK_FIELD);
    return field.isEmpty() ? null : rung(race.run(field).get(0));
  }

  @Override
  public Rung<Hooi.Result> refine(Hooi.Result small) {
    Hooi.Result polished = box.polish(hooi, small);
    gainOnX = small.rre() == 0 ? 1 : polished.rre() / small.rre();

    return rung(polished);
  }

  @Override
  public @Nullable Rung<Hooi.Result> below(long size, int round) {

    long budget = Math.max(floor, size - 1 - round * (size / (2 * RESOLUTION)));
    List<Shape> field = round < width ? box.shapes.favourites(budget, width) : List.of();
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
