package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.noise.Signal;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Fits a network to the observed entries by least squares with a ridge. Some of them are held back
 * while the ridge and the ranks are chosen, and the error on those estimates the error on the gaps.
 * The chosen network is then fitted to all.
 */
final class Imputation implements Search {
  private final Observed all;
  private final ModeLabels labels;
  private final CompleteFits complete;
  private final HoldOut holdOut;
  private final boolean mayWiden;

  /**
   * Prepares to impute the NaN of X.
   *
   * @param mayWiden whether the values may call for more folds than the gaps alone do
   */
  Imputation(Tensor x, Format format, Options options, boolean mayWiden) {
    all = Observed.of(x);
    labels = x.labels();
    complete = new CompleteFits(format, options.withoutBound(), all.dims);
    holdOut = new HoldOut(all);
    this.mayWiden = mayWiden;
  }

  @Override
  public Result within(long budget) {
    return GapNotes.unspent(impute(search -> search.within(budget), complete.solver()), budget);
  }

  @Override
  public Result aboveNoise(long budget) {
    return GapNotes.withNoise(
        impute(search -> search.within(Math.min(budget, SizeSearch.ANY_SIZE)), Signal.SOLVER));
  }

  @Override
  public Result atShape(Shape shape) {
    Goal goal = new Goal.AtShape(shape);
    Result sized; // The format checks the ranks, counts what they store, and notes idle ones.
    try (Tensor filled = all.among(0)) {
      sized = complete.quick().fit(filled, goal);
    }
    Result fit = impute(search -> search.atShape(goal, sized.parameters()), Origin.GIVEN_SHAPE);
    for (String note : sized.notes()) {
      fit = fit.withNote(note);
    }
    return fit;
  }

  @Override
  public Result reaching(double maxRre) {
    return impute(
        search -> search.towards(maxRre),
        (search, guide) -> {
          SmallestNetwork smallest = new SmallestNetwork(all, complete, maxRre, guide.ridge());
          Decomposition last = smallest.from(onAll(guide));
          return result(search, search.like(last, smallest.ridge, guide), last, complete.solver());
        });
  }

  private Decomposition onAll(FoldFits chosen) {
    return Lbfgs.descend(chosen.best(), chosen.ridge(), all);
  }

  private Result impute(Function<SizeSearch, FoldFits> choose, String solver) {
    return impute(choose, (search, chosen) -> result(search, chosen, onAll(chosen), solver));
  }

  /** Chooses on the held-back entries, again if that calls for more folds, and then finishes. */
  private Result impute(
      Function<SizeSearch, FoldFits> choose, BiFunction<SizeSearch, FoldFits, Result> finish) {
    try (Progress progress = Progress.of("Imputing", 0)) {
      // The matrices here are small, and OpenBLAS's own threads would only wait for each other.
      return BlasThreads.off(
          () -> {
            SizeSearch search = new SizeSearch(holdOut.folds(), complete, all.count(), progress);
            FoldFits chosen = choose.apply(search);
            if (mayWiden && holdOut.widen(search.ridges.evenness)) {
              search = new SizeSearch(holdOut.folds(), complete, all.count(), progress);
              chosen = choose.apply(search);
            }
            return finish.apply(search, chosen);
          });
    }
  }

  /**
   * Reports a network that has seen all entries, and the fits of the folds that stand in for it.
   */
  private Result result(SizeSearch search, FoldFits chosen, Decomposition last, String solver) {
    double rre = all.rreOf(last);
    EmptySlices empty = new EmptySlices(all);
    double estimate = empty.validationRre(last, search.ridges.estimate(chosen, last, rre));
    Result fit =
        Result.of(Gauge.orthonormal((NetworkView) empty.filled(last), all.unit), solver, rre);
    fit = fit.with(fit.errors().withValidation(estimate, FoldFits.curve(search.tried)));
    int pieces = (int) Math.min(holdOut.pieces(), search.ridges.evenness);
    return GapNotes.added(fit, all, chosen, pieces, empty.describe(labels));
  }
}
