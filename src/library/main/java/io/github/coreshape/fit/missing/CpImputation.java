package io.github.coreshape.fit.missing;

import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Climb;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.cp.CpFormat;
import io.github.coreshape.fit.noise.Signal;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.Arrays;
import java.util.List;

/**
 * Imputes with CP, which fits the observed entries by itself. It takes no ridge, since that would
 * bend the components: the rank alone is chosen on held-back entries.
 */
final class CpImputation implements Search {
  /** The error is multiplied by this power of the rank, so that a chance gain buys no component. */
  private static final double PRICE_OF_RANK = 0.015;

  /** Guesses with this share of the error of the mean are as good as a trial's few sweeps make. */
  private static final double EXACT_SHARE = 1e-12;

  private final Tensor x;
  private final CpFormat format;
  private final Observed all;
  private final HoldOut holdOut;
  private final Climb<FoldFits> ranks;

  /** Prepares to impute the NaN of X. */
  CpImputation(Tensor x, CpFormat format) {
    this.x = x;
    this.format = format;
    all = Observed.of(x);
    holdOut = new HoldOut(all);
    List<Fold> folds = holdOut.folds();
    ranks =
        new Climb<>(
            shape -> FoldFits.of(folds, 0, fold -> trial(folds.get(fold), shape.rank(0))),
            fits ->
                Math.max(fits.validationRre(), EXACT_SHARE * fits.rreOfMean())
                    * Math.pow(rank(fits), PRICE_OF_RANK));
  }

  private Cp trial(Fold fold, int rank) {
    try (Tensor seen = fold.fitted.among(Double.NaN)) {
      return format.trial(seen, rank);
    }
  }

  private static int rank(FoldFits fits) {
    return fits.best().shape().rank(0);
  }

  @Override
  public Result atShape(Shape shape) {
    return judged(format.fitObserved(x, new Goal.AtShape(shape)));
  }

  @Override
  public Result reaching(double maxRre) {
    return judged(format.fitObserved(x, new Goal.Reaching(maxRre)));
  }

  @Override
  public Result within(long budget) {
    long usable = budget - budget % Cp.numbersPerComponent(all.dims);
    return GapNotes.unspent(chosen(budget, Solver.AUTO.toString()), usable);
  }

  @Override
  public Result aboveNoise(long budget) {
    return GapNotes.withNoise(chosen(budget, Signal.SOLVER));
  }

  /**
   * Doubles the rank while that helps to guess the held-back entries, and then takes small steps.
   */
  private Result chosen(long budget, String solver) {
    int most = CpFormat.mostRank(all.dims, budget);
    // Structure may need a few components before it shows at all.
    FoldFits rough = ranks.from(shapes(most, 1, 2, 4), fits -> shapes(most, 2 * rank(fits)));
    FoldFits best = ranks.from(List.of(rough.best().shape()), fits -> near(most, rank(fits)));
    Result fit = atShape(best.best().shape());
    return fit.with(fit.origin().by(solver));
  }

  private static List<Shape> near(int most, int rank) {
    return shapes(most, rank - 1 - rank / 12, rank + 1 + rank / 12);
  }

  private static List<Shape> shapes(int most, int... ranks) {
    return Arrays.stream(ranks).mapToObj(r -> Shape.of(Math.max(1, Math.min(r, most)))).toList();
  }

  /** Adds what the held-back entries say of a fit's rank, and the guess for any empty slices. */
  private Result judged(Result fit) {
    Cp cp = (Cp) fit.decomposition();
    FoldFits folds = ranks.at(cp.shape());
    EmptySlices empty = new EmptySlices(all);
    double estimate = empty.validationRre(cp.times(1 / all.unit), folds.validationRre());
    Result filled = fit.with(((Cp) empty.filled(cp)).arranged());
    filled = filled.with(fit.errors().withValidation(estimate, FoldFits.curve(ranks.trials())));
    return GapNotes.added(filled, all, folds, holdOut.pieces(), empty.describe(x.labels()));
  }
}
