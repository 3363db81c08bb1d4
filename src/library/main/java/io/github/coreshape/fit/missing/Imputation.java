package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Text;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Gauge;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.Search;
import io.github.coreshape.fit.missing.HoldOut.Fold;
import io.github.coreshape.fit.noise.Signal;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.result.Errors;
import io.github.coreshape.result.FitScope;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Result;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Decomposition;
import java.util.ArrayList;
import java.util.List;

/**
 * A search that fits the observed entries. Some of them are held back while the ranks are chosen,
 * and the error on those estimates the error on the gaps. The chosen ranks are then fitted to all.
 */
abstract class Imputation implements Search {
  /** With fewer observed entries than this for each stored number, they do not pin a fit down. */
  private static final int ENTRIES_PER_NUMBER = 2;

  /** Guesses that keep this share of the mean's error are no better than the mean. */
  private static final double AS_THE_MEAN = 0.9;

  /** An error that is measured on fewer entries than this is easily off by half. */
  private static final int FEW_HELD = 50;

  /** A fit of under this share of the budget leaves more than its ranks cannot use. */
  private static final double LEAST_SPENT_SHARE = 0.75;

  final HoldOut holdOut;
  final Observed all;

  /** The attempts whose errors the user sees. */
  final List<FoldFits> tried = new ArrayList<>();

  Imputation(HoldOut holdOut) {
    this.holdOut = holdOut;
    all = holdOut.all;
  }

  /** Returns the fit within a budget whose ranks guess the held-back entries best. */
  abstract Result best(long budget);

  @Override
  public Result within(long budget) {
    Result fit = best(budget);
    return fit.parameters() >= LEAST_SPENT_SHARE * budget
        ? fit
        : fit.withNote(
            "The fit stores %s of the %s numbers allowed, as no larger one that was tried did clearly better on the held-back entries."
                .formatted(Text.count(fit.parameters()), Text.count(budget)));
  }

  /**
   * Held-back entries tell signal from noise by themselves. The noise that a fit keeps lowers its
   * error as much as it raises theirs, so the noise lies halfway. But gaps may be hard to guess for
   * other reasons, and a fit keeps the noise of at most three entries for each of its numbers.
   */
  @Override
  public Result aboveNoise(long budget) {
    Result fit = best(budget);
    double onGaps = fit.errors().validation().orElseThrow();
    double share = onGaps < 1 ? (fit.rre() + onGaps) / 2 : 1;
    for (Errors.SizeTried size : fit.errors().sizesTried()) {
      double left = 1 - 3.0 * size.parameters() / all.count();
      share = left > 0 ? Math.min(share, size.rre() / left) : share;
    }
    double distance =
        all.density() * Math.abs(share - fit.rre())
            + (1 - all.density()) * Math.abs(onGaps - share);
    Noise noise =
        share < Spectrum.GRAM_RESOLUTION
            ? Noise.NONE
            : Noise.of(Noise.Finding.SIGNAL, share, distance, List.of());
    return fit.with(fit.errors().withNoise(noise)).with(fit.origin().by(Signal.SOLVER));
  }

  /**
   * Reports a model of all entries, in their unit, by the fits of the folds that stand in for it.
   */
  Result judged(Result model, FoldFits folds) {
    EmptySlices empty = new EmptySlices(all);
    double estimate = empty.validationRre(model.decomposition(), estimate(model, folds));
    List<String> notes = doubts(model.parameters(), folds);
    notes.addAll(empty.notes());
    notes.add(Masks.countGaps(all.x) + " were missing, and were imputed.");
    Decomposition filled = empty.filled(model.decomposition());
    return model
        .with(
            filled instanceof Cp cp
                ? cp.times(all.unit).arranged()
                : Gauge.orthonormal((NetworkView) filled, all.unit))
        .with(model.errors().withValidation(estimate, FoldFits.curve(tried)))
        .withScope(FitScope::onObserved)
        .withNotes(notes);
  }

  /**
   * A few wild entries can hold much of the error, and a tenth of the entries may catch too many of
   * them or too few. The final model has seen all, so what its RRE on the held-back entries lacks
   * of that on all is this luck, and is added: a control variate.
   */
  private double estimate(Result model, FoldFits folds) {
    double held = holdOut.rre(Fold::perGap, (i, of) -> of.lossOf(folds.each().get(i)));
    double seen = holdOut.rre((fold, of) -> 1, (i, of) -> of.lossOf(model.decomposition()));
    return Math.max(held + model.rre() - seen, Math.min(held, model.rre()));
  }

  /** Says what makes the guesses or their estimate doubtful. */
  private List<String> doubts(long size, FoldFits folds) {
    List<String> notes = new ArrayList<>();
    if (all.count() < ENTRIES_PER_NUMBER * size && !folds.isExact()) {
      notes.add(
          "There is too little data to settle these ranks: %s observed entries for %s numbers. Judge the guesses by the RRE on the held-back entries alone."
              .formatted(Text.count(all.count()), Text.count(size)));
    }
    if (folds.validationRre() >= AS_THE_MEAN * folds.rreOfMean()) {
      notes.add(
          "Guessing the mean of the observed entries would do about as well, or better: its RRE on the held-back entries is %s."
              .formatted(Text.number(folds.rreOfMean())));
    }
    if (holdOut.pieces() < FEW_HELD) {
      notes.add(
          "The RRE on held-back entries is a rough estimate: it rests on only about %d entries or blocks."
              .formatted(holdOut.pieces()));
    }
    return notes;
  }
}
