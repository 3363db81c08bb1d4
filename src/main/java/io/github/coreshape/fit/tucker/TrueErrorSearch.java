package io.github.coreshape.fit.tucker;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.HooiSweep;
import io.github.coreshape.tucker.Hosvd;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The solver {@code auto}: chooses a shape by its true error, not by the surrogate.
 *
 * <ol>
 *   <li>Rank the shapes within the budget by the error of their truncated HOSVD.
 *   <li>Race the best ones and the packing optimum through HOOI on a small box of the HOSVD core.
 *   <li>Polish the winner on X.
 * </ol>
 *
 * <p>The packing optimum, refined on X, stays unless it is beaten. So the answer is never worse
 * than that of {@code exact}, and keeps the factor-N guarantee of Lemma 3.4.
 */
final class TrueErrorSearch {
  private static final int MOST_CANDIDATES = 32;
  private static final int LEAST_CANDIDATES = 4;

  /** Operations that the search may always spend: a few hundredths of a second. */
  private static final double FREE_WORK = 1e9;

  private TrueErrorSearch() {}

  /** Returns the best decomposition found within a budget, given the packing optimum. */
  static Hooi.Result within(Hosvd hosvd, long budget, Hooi hooi, Shape packed) {
    try (CoreBox first = CoreBox.around(hosvd, packed.toArray())) {
      Hooi.Result baseline = withoutWaste(first.decompose(hooi, packed), hosvd.space());
      return baseline.rre() < Spectrum.ROUNDING ? baseline : beat(baseline, first, budget, hooi);
    }
  }

  private static Hooi.Result beat(Hooi.Result baseline, CoreBox first, long budget, Hooi hooi) {
    Hosvd hosvd = first.hosvd;
    Hooi.Result best = baseline;
    Shape start = baseline.tucker().shape();
    try (CoreBox workspace =
            grown(first, start, w -> Race.favourites(w, budget, LEAST_CANDIDATES));
        Race race = new Race(workspace)) {
      int width = width(workspace, start);
      List<Shape> field = new ArrayList<>(Race.favourites(workspace, budget, width));
      // Where sweeps are dear the ranks are large, and only big steps leave the favourites.
      boolean wide = width > LEAST_CANDIDATES;
      if (wide && workspace.admits(start.toArray())) {
        field.add(start);
      }
      List<Hooi.Result> finalists = race.runAndClimb(field, budget, wide ? width / 2 : 0);
      // The box hides a little of X, so close runners-up are polished too while that is cheap.
      double affordable = FREE_WORK / (4 * HooiSweep.estimate(hosvd.tensor().dims(), start));
      for (int place = 0; place < finalists.size() && (place == 0 || place < affordable); place++) {
        Hooi.Result finalist = finalists.get(place);
        if (!finalist.tucker().shape().equals(start)
            && finalist.rre() <= 1.01 * finalists.get(0).rre()) {
          Hooi.Result polished = workspace.polish(hooi, finalist);
          best = polished.rre() < best.rre() ? polished : best;
        }
      }
      return best;
    }
  }

  /** Moves and grows a workspace around a shape, until its leading shapes have room. */
  static CoreBox grown(CoreBox first, Shape start, Function<CoreBox, List<Shape>> leaders) {
    int[] needed = start.toArray();
    CoreBox workspace = first;
    while (true) {
      int[] before = needed.clone();
      for (Shape leader : leaders.apply(workspace)) {
        Arrays.setAll(needed, mode -> Math.max(needed[mode], leader.rank(mode)));
      }
      int[] box = workspace.boxFor(needed);
      if (Arrays.equals(box, workspace.box) || Arrays.equals(before, needed)) {
        return workspace;
      }
      workspace.close();
      workspace = new CoreBox(first.hosvd, box);
    }
  }

  /** Returns how many shapes race: as many as a twentieth of the spectra's work pays for. */
  static int width(CoreBox workspace, Shape typical) {
    Tensor x = workspace.hosvd.tensor();
    double spectra =
        workspace.hosvd.modeNumbers().mapToDouble(n -> Hosvd.side(x, n)).sum() * x.size();
    double affordable = Math.max(FREE_WORK, spectra / 20) / (3 * workspace.sweepCost(typical));
    return (int) Math.max(LEAST_CANDIDATES, Math.min(MOST_CANDIDATES, affordable));
  }

  /** Lowers a rank that is above the product of the others, which loses nothing. */
  private static Hooi.Result withoutWaste(Hooi.Result result, ShapeSpace space) {
    Tucker tucker = result.tucker();
    for (int mode = 0; mode < space.order(); mode++) {
      int enough = Math.max(space.least(mode), Hosvd.side(tucker.core(), mode));
      if (enough < tucker.core().dim(mode)) {
        try (Tensor turn = LeftSvd.of(tucker.core(), mode, enough, Precision.QR).vectors()) {
          Map<Integer, Tensor> factors = new HashMap<>(tucker.factors());
          factors.put(mode, ModeProducts.project(tucker.factor(mode), Map.of(1, turn)));
          tucker = new Tucker(ModeProducts.project(tucker.core(), Map.of(mode, turn)), factors);
        }
      }
    }
    return new Hooi.Result(tucker, result.history());
  }
}
