package io.github.coreshape.fit.tucker;

import io.github.coreshape.fit.FewestParameters;
import io.github.coreshape.fit.FewestParameters.Ladder;
import io.github.coreshape.fit.FewestParameters.Rung;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The smallest Tucker decomposition found that reaches an RRE.
 *
 * <p>No rank can be below the one at which its mode's tail alone reaches the RRE (Lemma A.3). From
 * there a box of the HOSVD core grows until a truncation inside it is good enough. HOOI does better
 * than truncation, so the budget then shrinks for as long as a race still gets there.
 */
final class TuckerLadder {
  private final Hosvd hosvd;
  private final ShapeSpace space;
  private final double maxRre;

  /** A little under the asked RRE, so that rounding cannot carry the result over it. */
  private final double target;

  private TuckerLadder(Hosvd hosvd, double maxRre) {
    this.hosvd = hosvd;
    this.maxRre = maxRre;
    space = hosvd.space();
    target = FewestParameters.target(maxRre);
  }

  static Hooi.Result reaching(Hosvd hosvd, double maxRre, Hooi hooi) {
    return new TuckerLadder(hosvd, maxRre).search(hooi);
  }

  private Hooi.Result search(Hooi hooi) {
    int[] least = hosvd.modeNumbers().map(this::leastRank).toArray();
    Shape enough = enough(least);
    Hooi.Result result;
    if (maxRre < Spectrum.GRAM_RESOLUTION) {
      result = hooi.run(hosvd.tensor(), hosvd.factors(enough.toArray()), 0);
    } else {
      try (CoreBox workspace = around(enough.toArray());
          Race race = new Race(workspace)) {
        long floor = space.cost(least);
        Rung<Hooi.Result> first = rung(race.run(List.of(enough)).get(0));
        result =
            FewestParameters.search(
                ladder(workspace, race, floor, hooi),
                first,
                target,
                floor,
                1 + first.size() / 32,
                500);
      }
    }
    return result;
  }

  private int leastRank(int mode) {
    int rank = space.least(mode);
    while (rank < space.most(mode) && hosvd.spectrum(mode).tail(rank) > target) {
      if (++rank > hosvd.known(mode)) {
        extend(mode, 2 * rank);
      }
    }
    return rank;
  }

  private void extend(int mode, int count) {
    if (!space.isWhole(mode) && count > hosvd.known(mode)) {
      long doubled = Math.max(count, 2L * hosvd.known(mode));
      hosvd.extend(mode, (int) Math.min(doubled, Hosvd.side(hosvd.tensor(), mode)));
    }
  }

  private CoreBox around(int[] ranks) {
    hosvd.modeNumbers().forEach(mode -> extend(mode, ranks[mode] + ranks[mode] / 4 + 1));
    return CoreBox.around(hosvd, ranks);
  }

  /**
   * Returns the cheapest shape whose truncation reaches the target, or the largest allowed one if
   * none does.
   */
  private Shape enough(int[] least) {
    int[] ranks = least;
    while (true) {
      try (CoreBox workspace = around(ranks)) {
        Shape found = cheapest(workspace);
        int[] leading = found == null ? workspace.box.clone() : found.toArray();
        int[] reached = ranks;
        int[] next =
            hosvd
                .modeNumbers()
                .map(n -> Math.min(space.most(n), Math.max(reached[n], leading[n])))
                .toArray();
        boolean roomy = found != null && Arrays.equals(workspace.boxFor(next), workspace.box);
        if (roomy || Arrays.equals(next, ranks)) {
          return found == null ? Shape.of(next) : found;
        }
        ranks = next;
      }
    }
  }

  private @Nullable Shape cheapest(CoreBox workspace) {
    int[][] best = {{}};
    long[] cost = {Long.MAX_VALUE};
    workspace.forEachShape(
        Long.MAX_VALUE,
        ranks -> {
          if (workspace.truncatedRre(ranks) <= target && space.cost(ranks) < cost[0]) {
            best[0] = ranks.clone();
            cost[0] = space.cost(ranks);
          }
        });
    return best[0].length == 0 ? null : Shape.of(best[0]);
  }

  private Ladder<Hooi.Result, Hooi.Result> ladder(
      CoreBox workspace, Race race, long floor, Hooi hooi) {
    return new Ladder<>() {
      private int width;
      private double gain;

      @Override
      public Rung<Hooi.Result> quick(long budget) {
        return rung(race.run(Race.favourites(workspace, budget, 4)).get(0));
      }

      @Override
      public Rung<Hooi.Result> refine(Hooi.Result small) {
        width = TrueErrorSearch.width(workspace, small.tucker().shape());
        Hooi.Result polished = workspace.polish(hooi, small);
        gain = polished.rre() == 0 ? 1 : small.rre() / polished.rre();
        return rung(polished);
      }

      @Override
      public @Nullable Rung<Hooi.Result> below(long size, int round) {
        if (round >= width) {
          return null;
        }
        long budget = Math.max(floor, size - 1 - round * (size / 1000));
        List<Shape> field = Race.favourites(workspace, budget, width);
        Hooi.Result found = race.runAndClimb(field, budget, width / 2).get(0);
        return found.rre() > target * gain * 1.01 ? null : rung(workspace.polish(hooi, found));
      }
    };
  }

  private Rung<Hooi.Result> rung(Hooi.Result result) {
    return new Rung<>(result, space.cost(result.tucker().shape().toArray()), result.rre());
  }
}
