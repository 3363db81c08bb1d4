package io.github.coreshape.fit.tucker;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.LeftSvd;
import io.github.coreshape.svd.ModeSpectra;
import io.github.coreshape.svd.Precision;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Tucker;
import java.util.HashMap;
import java.util.Map;

/**
 * The solver {@code auto}: chooses a shape by its true error, not by the surrogate.
 *
 * <ol>
 *   <li>Rank the shapes within the budget by the error of their truncated HOSVD.
 *   <li>Race the best ones and the packing optimum through HOOI on a small box of the HOSVD core.
 *   <li>Polish the winner on X.
 * </ol>
 *
 * <p>On a small tensor the packing optimum is refined on X too, and stays unless it is beaten. So
 * the answer is never worse than that of {@code exact}, and keeps the factor N of Lemma 3.4.
 */
final class TrueErrorSearch {
  private TrueErrorSearch() {}

  /** Returns the best decomposition found within a budget. */
  static Found within(Bases first, long budget, Hooi hooi) {
    // The packing optimum can be far from the best shape, so a sketch does not grow for it.
    Bases fine = first.fineEnoughFor(first.packed(budget).toArray());
    Bases bases = fine.isSketch() ? fine : fine.settled(b -> b.packed(budget).toArray());
    Shape packed = bases.packed(budget);
    Hooi.Result exact = null;
    if (!CoreBox.savesSweeps(bases, packed, hooi)) {
      exact = withoutWaste(CoreBox.decompose(bases, packed, hooi), bases.space);
      if (exact.rre() < Spectrum.ROUNDING) {
        return new Found(exact, bases);
      }
    }
    int[] needed = bases.isSketch() ? bases.space.smallest() : packed.toArray();
    try (CoreBox box =
            CoreBox.around(bases, packed.toArray())
                .grown(needed, b -> b.shapes.favourites(budget, Race.FIELD));
        Race race = new Race(box)) {
      if (bases.isSketch() && !box.bases.isSketch()) {
        return within(box.bases, budget, hooi);
      }
      Hooi.Result winner = race.within(budget, packed);
      if (exact != null && (winner == null || winner.tucker().shape().equals(packed))) {
        return new Found(exact, box.bases);
      }
      // With the true vectors, the packing optimum gets just the work that exact would give it.
      Hooi.Result best =
          winner == null
              ? CoreBox.decompose(box.bases, packed, hooi)
              : winner.tucker().shape().equals(packed) && !bases.isSketch()
                  ? box.decompose(packed, hooi)
                  : box.polish(hooi, winner);
      return new Found(exact != null && exact.rre() <= best.rre() ? exact : best, box.bases);
    }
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
