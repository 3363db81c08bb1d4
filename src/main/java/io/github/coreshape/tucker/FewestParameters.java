package io.github.coreshape.tucker;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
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
final class FewestParameters {
  private final Hosvd hosvd;
  private final ShapeSpace space;
  private final double maxRre;

  /** A little under the asked RRE, so that rounding cannot carry the result over it. */
  private final double target;

  private FewestParameters(Hosvd hosvd, double maxRre) {
    this.hosvd = hosvd;
    this.maxRre = maxRre;
    space = hosvd.space;
    target = maxRre * (1 - 1e-9) - (maxRre < Spectrum.GRAM_RESOLUTION ? maxRre / 100 : 1e-13);
  }

  static Hooi.Result reaching(Hosvd hosvd, double maxRre, Hooi hooi) {
    return new FewestParameters(hosvd, maxRre).search(hooi);
  }

  private Hooi.Result search(Hooi hooi) {
    int[] least = hosvd.modeNumbers().map(this::leastRank).toArray();
    Shape enough = enough(least);
    Hooi.Result result;
    if (maxRre < Spectrum.GRAM_RESOLUTION) {
      result = hooi.run(hosvd.tensor(), hosvd.factors(enough.toArray()), 0);
    } else {
      try (Workspace workspace = around(enough.toArray());
          Race race = new Race(workspace)) {
        long floor = space.cost(least);
        result =
            shrinkOnX(workspace, race, shrinkInBox(workspace, race, enough, floor), floor, hooi);
      }
    }
    if (result.rre() > maxRre) {
      throw outOfReach(result.rre());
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

  private Workspace around(int[] ranks) {
    hosvd.modeNumbers().forEach(mode -> extend(mode, ranks[mode] + ranks[mode] / 4 + 1));
    return Workspace.around(hosvd, ranks);
  }

  /**
   * Returns the cheapest shape whose truncation reaches the target, or the largest allowed one if
   * none does.
   */
  private Shape enough(int[] least) {
    int[] ranks = least;
    while (true) {
      try (Workspace workspace = around(ranks)) {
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

  private @Nullable Shape cheapest(Workspace workspace) {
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

  /** Bisects on the budget with narrow races. */
  private Hooi.Result shrinkInBox(Workspace workspace, Race race, Shape enough, long floor) {
    Hooi.Result best = race.run(List.of(enough)).get(0);
    long failed = floor - 1;
    long step = 1 + size(best) / 32;
    while (size(best) - failed > 1 + size(best) / 500) {
      long budget = Math.max(size(best) - step, (failed + size(best)) / 2);
      Hooi.Result found = race.run(Race.favourites(workspace, budget, 4)).get(0);
      if (found.rre() <= target) {
        best = found;
        step *= 2;
      } else {
        failed = budget;
      }
    }
    return best;
  }

  /** Polishes on X, which gains a little on the box, then tries wide races just below that size. */
  private Hooi.Result shrinkOnX(
      Workspace workspace, Race race, Hooi.Result small, long floor, Hooi hooi) {
    int width = TrueErrorSearch.width(workspace, small.tucker().shape());
    Hooi.Result best = workspace.polish(hooi, small);
    double gain = best.rre() == 0 ? 1 : small.rre() / best.rre();
    for (int round = 0; round < width && size(best) > floor; round++) {
      long budget = Math.max(floor, size(best) - 1 - round * (size(best) / 1000));
      List<Shape> field = Race.favourites(workspace, budget, width);
      Hooi.Result found = race.runAndClimb(field, budget, width / 2).get(0);
      if (found.rre() > target * gain * 1.01) {
        break;
      }
      Hooi.Result polished = workspace.polish(hooi, found);
      if (polished.rre() > target) {
        break;
      }
      best = polished;
    }
    return best;
  }

  private long size(Hooi.Result result) {
    return space.cost(result.tucker().shape().toArray());
  }

  private BadInputException outOfReach(double best) {
    return new BadInputException(
        "An RRE of %s is out of reach: the least that the rank limits and rounding allow is about"
            + " %s.",
        Text.number(maxRre), Text.number(best));
  }
}
