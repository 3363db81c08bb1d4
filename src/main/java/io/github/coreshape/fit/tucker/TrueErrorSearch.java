package io.github.coreshape.fit.tucker;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.ModeProducts;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.HooiSweep;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The solver {@code auto}: chooses a shape by its true error, not by the surrogate.
 *
 * <ol>
 *   <li>Rank the shapes within the budget by the error of their truncated HOSVD.
 *   <li>Race the best ones and the packing optimum through HOOI on a small box of the HOSVD core.
 *   <li>Polish the winner on X.
 * </ol>
 *
 * <p>On a small tensor the packing optimum is refined on X, and stays unless it is beaten. So the
 * answer is never worse than that of {@code exact}, and keeps the factor N of Lemma 3.4. On a large
 * one it runs in the race with the others.
 */
final class TrueErrorSearch {
  /** The field of a race is as wide as its share of the work allows, within these limits. */
  private static final int MOST_CANDIDATES = 32;

  private static final int LEAST_CANDIDATES = 4;

  /** Operations that the search may always spend: a few hundredths of a second. */
  private static final double FREE_WORK = 1e9;

  /** Beyond that it may spend this share of what the true spectra cost. */
  private static final double SHARE_OF_SPECTRA = 0.05;

  /** The sweeps that a shape makes on average in a race, and in a polish. */
  private static final int SWEEPS_IN_A_RACE = 3;

  private static final int SWEEPS_IN_A_POLISH = 4;

  /** A finalist within this factor of the winner may yet pass it on X. */
  private static final double CLOSE = 1.01;

  private TrueErrorSearch() {}

  /** A decomposition, and the bases in which it was found. */
  record Found(Hooi.Result result, Bases bases) {
    /** Searches, and again in better bases for as long as the result shows that they misled. */
    static Found by(Function<Bases, Found> search, Bases first) {
      Found found = search.apply(first);
      Bases next = found.bases().trustedAfter(found.result());
      return next.equals(found.bases()) ? found : by(search, next);
    }
  }

  /** Returns the best decomposition found within a budget. */
  static Found within(Bases first, long budget, Hooi hooi) {
    // The packing optimum can be far from the best shape, so a sketch does not grow for it.
    Bases fine = first.fineEnoughFor(first.packed(budget).toArray());
    Bases bases = fine.isSketch() ? fine : fine.settled(b -> b.packed(budget).toArray());
    Shape start = bases.packed(budget);
    try (CoreBox near = CoreBox.around(bases, start.toArray())) {
      Hooi.Result baseline = null;
      if (hooi.tolerance() == 0 || !near.savesSweeps(start)) {
        baseline = withoutWaste(near.decompose(hooi, start), bases.space);
        start = baseline.tucker().shape();
        if (baseline.rre() < Spectrum.ROUNDING) {
          return new Found(baseline, bases);
        }
      }
      try (CoreBox box =
          CoreBox.grown(
              near,
              bases.isSketch() ? bases.space.smallest() : start.toArray(),
              b -> b.shapes.favourites(budget, LEAST_CANDIDATES))) {
        if (bases.isSketch() && !box.bases.isSketch()) {
          return within(box.bases, budget, hooi);
        }
        Shape packed = start;
        Hooi.Result known = baseline;
        // With the true vectors, the packing optimum gets just the work that exact would give it.
        Function<Hooi.Result, Hooi.Result> polish =
            finalist ->
                !finalist.tucker().shape().equals(packed) || box.bases.isSketch()
                    ? box.polish(hooi, finalist)
                    : known != null
                        ? known
                        : box.equals(near)
                            ? box.decompose(hooi, packed)
                            : at(box.bases, packed, hooi);
        return new Found(race(box, packed, baseline, budget, polish), box.bases);
      }
    }
  }

  /** Decomposes X at a shape, by HOOI from the truncated HOSVD. */
  static Hooi.Result at(Bases bases, Shape shape, Hooi hooi) {
    try (CoreBox box = CoreBox.around(bases, shape.toArray())) {
      return box.decompose(hooi, shape);
    }
  }

  private static Hooi.Result race(
      CoreBox box,
      Shape packed,
      Hooi.@Nullable Result baseline,
      long budget,
      Function<Hooi.Result, Hooi.Result> polish) {
    try (Race race = new Race(box)) {
      int width = width(box, packed);
      List<Shape> field = new ArrayList<>(box.shapes.favourites(budget, width));
      // Where sweeps are dear the ranks are large, and only big steps leave the favourites.
      boolean wide = width > LEAST_CANDIDATES;
      if (baseline == null
          ? field.isEmpty() || box.shapes.admits(packed.toArray())
          : wide && box.shapes.admits(packed.toArray())) {
        field.add(packed);
      }
      List<Hooi.Result> finalists = race.runAndClimb(field, budget, wide ? width / 2 : 0);
      // The box hides a little of X, so close runners-up are polished too while that is cheap.
      double affordable =
          FREE_WORK / (SWEEPS_IN_A_POLISH * HooiSweep.estimate(box.bases.x.dims(), packed));
      Hooi.Result best = baseline;
      for (int place = 0; place < finalists.size() && (place == 0 || place < affordable); place++) {
        Hooi.Result finalist = finalists.get(place);
        if (finalist.rre() <= CLOSE * finalists.get(0).rre()) {
          Hooi.Result polished = polish.apply(finalist);
          best = best == null || polished.rre() < best.rre() ? polished : best;
        }
      }
      return requireNonNull(best);
    }
  }

  /** Returns how many shapes race. */
  static int width(CoreBox box, Shape typical) {
    double spectra = ModeSpectra.cost(box.bases.x);
    double affordable =
        Math.max(FREE_WORK, SHARE_OF_SPECTRA * spectra)
            / (SWEEPS_IN_A_RACE * box.sweepCost(typical));
    return (int) Math.max(LEAST_CANDIDATES, Math.min(MOST_CANDIDATES, affordable));
  }

  /** Lowers a rank that is above the product of the others, which loses nothing. */
  private static Hooi.Result withoutWaste(Hooi.Result result, ShapeSpace space) {
    Tucker tucker = result.tucker();
    for (int mode = 0; mode < space.order(); mode++) {
      int enough = Math.max(space.least(mode), ModeSpectra.side(tucker.core(), mode));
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
