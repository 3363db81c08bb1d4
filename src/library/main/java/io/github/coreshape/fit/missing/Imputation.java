package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.noise.Signal;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Errors;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Fits the observed entries by least squares with a ridge. Some of them are held back while the
 * ridge and the ranks are chosen, and the error on those estimates the error on the gaps. The
 * chosen model is then fitted to all.
 */
final class Imputation implements Search {
  /** The root mean square of the entries. All work is done in this unit. */
  private final double unit;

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
    Observed entries = Observed.of(x);
    double norm = Masks.zeroed(x).norm();
    unit = norm == 0 ? 1 : norm / Math.sqrt(entries.count());
    all =
        new Observed(
            entries.dims, entries.positions, HeapArrays.map(entries.values, v -> v / unit));
    labels = x.labels();
    complete = new CompleteFits(format, options, entries.dims);
    holdOut = new HoldOut(all);
    this.mayWiden = mayWiden;
  }

  @Override
  public Result within(long budget) {
    return impute(
        search -> search.within(budget),
        (search, attempt) -> {
          List<String> notes = GapNotes.unspent(attempt.model().parameters(), budget);
          return fit(search, attempt, Descent.from(attempt.model(), all), complete.solver(), notes);
        });
  }

  /** Held-back entries tell signal from noise by themselves, so only the estimates are new. */
  @Override
  public Result aboveNoise(long budget) {
    Result fit =
        impute(
            search -> search.within(Math.min(budget, SizeSearch.ANY_SIZE)),
            (search, attempt) ->
                fit(search, attempt, Descent.from(attempt.model(), all), Signal.SOLVER, List.of()));
    return fit.with(
        fit.errors().withNoise(Noise.between(fit.rre(), fit.errors().validation().orElseThrow())));
  }

  @Override
  public Result atShape(Shape shape) {
    Goal goal = new Goal.AtShape(shape);
    Result sized; // The format checks the ranks, counts what they store, and notes idle ones.
    try (Tensor filled = all.among(0)) {
      sized = complete.quick().fit(filled, goal);
    }
    return impute(
        search -> search.atShape(goal, sized.parameters()),
        (search, attempt) ->
            fit(
                search,
                attempt,
                Descent.from(attempt.model(), all),
                Origin.GIVEN_SHAPE,
                sized.notes()));
  }

  @Override
  public Result reaching(double maxRre) {
    return impute(
        search -> search.towards(maxRre),
        (search, guide) -> {
          Model model =
              new SmallestModel(all, complete, maxRre).from(Descent.from(guide.model(), all));
          return fit(search, search.like(model, guide), model, complete.solver(), List.of());
        });
  }

  /** Chooses on the held-back entries, again if that calls for more folds, and then finishes. */
  private Result impute(
      Function<SizeSearch, Attempt> choose, BiFunction<SizeSearch, Attempt, Result> finish) {
    try (Progress progress = Progress.of("Imputing", 0)) {
      // The matrices here are small, and OpenBLAS's own threads would only wait for each other.
      return BlasThreads.off(
          () -> {
            SizeSearch search = new SizeSearch(holdOut.folds(), complete, all.count(), progress);
            Attempt attempt = choose.apply(search);
            if (mayWiden && holdOut.widen(search.attempts.evenness)) {
              search = new SizeSearch(holdOut.folds(), complete, all.count(), progress);
              attempt = choose.apply(search);
            }
            return finish.apply(search, attempt);
          });
    }
  }

  /** Reports a model that has seen all entries, and the attempt that stands in for it. */
  private Result fit(
      SizeSearch search, Attempt attempt, Model model, String solver, List<String> ofGoal) {
    double rre = all.rreOf(model);
    EmptySlices empty = new EmptySlices(all);
    List<String> notes = new ArrayList<>(ofGoal);
    int pieces = (int) Math.min(holdOut.pieces(), search.attempts.evenness);
    notes.addAll(
        GapNotes.of(
            attempt.summary(), attempt.isExact(), attempt.rreOfMean(), all.count(), pieces));
    notes.addAll(empty.describe(labels));
    notes.add(GapNotes.imputed(all));
    double estimate = search.attempts.estimate(attempt, model, rre);
    Result fit =
        Result.of(empty.filled(model).decomposition(unit), solver, rre)
            .with(
                Errors.of(rre, rre)
                    .withValidation(
                        empty.validationRre(
                            mode -> all.rreOf(empty.withMean(model, mode, i -> true)), estimate),
                        search.curve()))
            .withScope(FitScope::onObserved);
    for (String note : notes) {
      fit = fit.withNote(note);
    }
    return fit;
  }
}
