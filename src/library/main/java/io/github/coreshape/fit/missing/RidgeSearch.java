package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.result.Result;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** Fits to the entries that are not held back, and chooses the ridge on those that are. */
final class RidgeSearch {
  /**
   * A new size starts with the ridge whose penalty is a share of the held-back error. On real
   * tensors the best share rises with the overfitting, from about the first of these to the second.
   */
  private static final double LEAST_PENALTY = 0.15;

  /** The share for a fit that overfits the most. */
  private static final double MOST_PENALTY = 0.7;

  /** The factor from one ridge to the next while sizes are compared, where time counts most. */
  private static final double RIDGE_FACTOR = 2;

  /** That factor for the chosen size. It gains about 1% of the error over the coarse one. */
  private static final double LAST_RIDGE_FACTOR = Math.sqrt(2);

  /** Under this share of the variation, it does not matter how the errors are spread. */
  private static final double LEAST_NOISE = 1e-8;

  private final List<Fold> folds;
  private final CompleteFits complete;
  private final Progress progress;

  /** The fewest entries that have held the error of an attempt. Larger ones may absorb them. */
  double evenness = Double.POSITIVE_INFINITY;

  RidgeSearch(List<Fold> folds, CompleteFits complete, Progress progress) {
    this.complete = complete;
    this.folds = folds;
    this.progress = progress;
  }

  /**
   * Returns the RRE to expect on the gaps from the model that an attempt led to.
   *
   * <p>A few wild entries can hold much of the error, and a tenth of the entries may catch too many
   * of them or too few. The final model has seen all, so what its RRE on the held-back entries
   * lacks of that on all is this luck, and is added: a control variate.
   */
  double estimate(FoldFits attempt, Decomposition last, double rreOnAll) {
    List<Observed> held = folds.stream().flatMap(fold -> fold.held.stream()).toList();
    double heldEnergy = held.stream().mapToDouble(entries -> entries.energy).sum();
    double heldLoss = held.stream().mapToDouble(entries -> entries.lossOf(last)).sum();
    double luck = heldEnergy > 0 ? rreOnAll - heldLoss / heldEnergy : 0;
    return Math.max(attempt.validationRre() + luck, Math.min(attempt.validationRre(), rreOnAll));
  }

  /** Starts from the mean of the entries. */
  FoldFits first(Format format, Goal goal) {
    List<Decomposition> starts =
        alike(format, goal, fold -> folds.get(fold).fitted.among(folds.get(fold).fitted.mean));
    double rre = folds.get(0).fitted.rreOf(starts.get(0));
    return checked(run(starts, ridge(starts, LEAST_PENALTY * rre)), rre);
  }

  /** Starts from the guesses of another attempt. */
  FoldFits next(FoldFits before, Format format, Goal goal) {
    // A step of 1 hardly shows new components among many gaps, and one of 1 / density drowns the
    // old ones in the noise of the sampling.
    double step = 1 / Math.sqrt(folds.get(0).fitted.density());
    List<Decomposition> starts = reshaped(before, step, format, goal);
    double rre = before.validationRre();
    double overfit =
        before.foundNothing() ? 0 : rre / Math.max(Spectrum.ROUNDING, before.rre()) - 1;
    double share = Math.max(LEAST_PENALTY, Math.min(MOST_PENALTY, 2 * overfit));
    return checked(run(starts, ridge(starts, share * rre)), rre);
  }

  /** Returns a format's answer for each fold's guesses, after a step towards its entries. */
  List<Decomposition> reshaped(FoldFits attempt, double step, Format format, Goal goal) {
    return alike(
        format, goal, fold -> folds.get(fold).fitted.among(attempt.each().get(fold), step));
  }

  /** The first fold chooses the ranks, and the others take the same. */
  private List<Decomposition> alike(Format format, Goal goal, IntFunction<Tensor> tensorOfFold) {
    List<Decomposition> models = new ArrayList<>();
    for (int fold = 0; fold < folds.size(); fold++) {
      try (Tensor filled = tensorOfFold.apply(fold)) {
        Result fit =
            fold == 0
                ? format.fit(filled, goal)
                : complete.like(models.get(0)).fit(filled, new Goal.AtShape(models.get(0).shape()));
        models.add(fit.decomposition());
      }
    }
    return models;
  }

  /** Returns the ridge whose penalty equals an RRE. */
  private double ridge(List<Decomposition> starts, double rre) {
    double penalty = Math.min(1, Math.max(Spectrum.ROUNDING, rre)) * folds.get(0).fitted.count();
    return penalty / Math.max(1, Gauge.weight((NetworkView) starts.get(0)));
  }

  /** Tries other ridges, unless the error fell from the one before. */
  private FoldFits checked(FoldFits attempt, double before) {
    return attempt.validationRre() < before && !attempt.foundNothing()
        ? attempt
        : tuned(attempt, RIDGE_FACTOR);
  }

  /** Descends from a network for each fold, under one ridge. */
  FoldFits run(List<Decomposition> starts, double ridge) {
    FoldFits fits =
        FoldFits.of(folds, ridge, i -> Lbfgs.descend(starts.get(i), ridge, folds.get(i).fitted));
    progress.step();
    Observed fitted = folds.get(0).fitted;
    Decomposition first = fits.each().get(0);
    if (fitted.lossOf(first) > LEAST_NOISE * fitted.variation) {
      evenness = Math.min(evenness, fitted.evenness());
    }
    return fits;
  }

  /** Chooses the ridge for the size that was chosen. */
  FoldFits tuned(FoldFits attempt) {
    return tuned(attempt, LAST_RIDGE_FACTOR);
  }

  /** Tries lower ridges first, since a high one wipes out components for good. */
  private FoldFits tuned(FoldFits attempt, double factor) {
    FoldFits lower = walk(attempt, 1 / factor);
    return lower.beats(attempt) ? lower : lower.orBetter(walk(attempt, factor));
  }

  private FoldFits walk(FoldFits from, double factor) {
    FoldFits best = from;
    while (!best.isExact()) {
      FoldFits next = run(best.each(), best.ridge() * factor);
      if (!next.beats(best)) {
        return best.orBetter(next);
      }
      best = next;
    }
    return best;
  }
}
