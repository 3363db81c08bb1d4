package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.result.Result;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Fits to the entries that are not held back, and chooses the ridge on those that are. */
final class Attempts {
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

  /** What the held-back errors are divided by. Where all those entries are 0, it is the unit. */
  private final double energy;

  /** The RRE on the held-back entries of guessing the mean of the others. */
  private final double rreOfMean;

  /** The fewest entries that have held the error of an attempt. Larger ones may absorb them. */
  double evenness = Double.POSITIVE_INFINITY;

  Attempts(List<Fold> folds, CompleteFits complete, Progress progress) {
    this.complete = complete;
    this.folds = folds;
    this.progress = progress;
    double sum = sum(fold -> fold.perGap(held -> held.energy));
    energy = sum > 0 ? sum : folds.size();
    rreOfMean = sum(fold -> fold.perGap(held -> held.lossOf(fold.fitted.mean))) / energy;
  }

  private double sum(ToDoubleFunction<Fold> ofFold) {
    return folds.stream().mapToDouble(ofFold).sum();
  }

  /**
   * Returns the RRE to expect on the gaps from the model that an attempt led to.
   *
   * <p>A few wild entries can hold much of the error, and a tenth of the entries may catch too many
   * of them or too few. The final model has seen all, so what its RRE on the held-back entries
   * lacks of that on all is this luck, and is added: a control variate.
   */
  double estimate(Attempt attempt, Model last, double rreOnAll) {
    List<Observed> held = folds.stream().flatMap(fold -> fold.held.stream()).toList();
    double heldEnergy = held.stream().mapToDouble(entries -> entries.energy).sum();
    double heldLoss = held.stream().mapToDouble(entries -> entries.lossOf(last)).sum();
    double luck = heldEnergy > 0 ? rreOnAll - heldLoss / heldEnergy : 0;
    return Math.max(attempt.validationRre() + luck, Math.min(attempt.validationRre(), rreOnAll));
  }

  /** Starts from the mean of the entries. */
  Attempt first(Format format, Goal goal) {
    List<Model> starts =
        alike(format, goal, fold -> folds.get(fold).fitted.among(folds.get(fold).fitted.mean));
    double rre = folds.get(0).fitted.rreOf(starts.get(0));
    return checked(run(starts, ridge(starts, LEAST_PENALTY * rre)), rre);
  }

  /** Starts from the guesses of another attempt. */
  Attempt next(Attempt before, Format format, Goal goal) {
    // A step of 1 hardly shows new components among many gaps, and one of 1 / density drowns the
    // old ones in the noise of the sampling.
    double step = 1 / Math.sqrt(folds.get(0).fitted.density());
    List<Model> starts = reshaped(before, step, format, goal);
    double rre = before.validationRre();
    double overfit =
        before.foundNothing() ? 0 : rre / Math.max(Spectrum.ROUNDING, before.rre()) - 1;
    double share = Math.max(LEAST_PENALTY, Math.min(MOST_PENALTY, 2 * overfit));
    return checked(run(starts, ridge(starts, share * rre)), rre);
  }

  /** Returns a format's answer for each fold's guesses, after a step towards its entries. */
  List<Model> reshaped(Attempt attempt, double step, Format format, Goal goal) {
    return alike(
        format,
        goal,
        fold -> folds.get(fold).fitted.among(attempt.models().get(fold).decomposition(1), step));
  }

  /** The first fold chooses the ranks, and the others take the same. */
  private List<Model> alike(Format format, Goal goal, IntFunction<Tensor> tensorOfFold) {
    List<Model> models = new ArrayList<>();
    for (int fold = 0; fold < folds.size(); fold++) {
      try (Tensor filled = tensorOfFold.apply(fold)) {
        Result fit =
            fold == 0
                ? format.fit(filled, goal)
                : complete.like(models.get(0)).fit(filled, models.get(0).ranks());
        models.add(Model.of(fit));
      }
    }
    return models;
  }

  /** Returns the ridge whose penalty equals an RRE. */
  private double ridge(List<Model> starts, double rre) {
    double penalty = Math.min(1, Math.max(Spectrum.ROUNDING, rre)) * folds.get(0).fitted.count();
    return penalty / Math.max(1, starts.get(0).weight());
  }

  /** Tries other ridges, unless the error fell from the one before. */
  private Attempt checked(Attempt attempt, double before) {
    return attempt.validationRre() < before && !attempt.foundNothing()
        ? attempt
        : tuned(attempt, RIDGE_FACTOR);
  }

  /** Descends from a model for each fold, under one ridge. */
  Attempt run(List<Model> starts, double ridge) {
    record Run(Model model, double loss, double perGap, double lossOnAll) {}
    List<Integer> numbers = IntStream.range(0, folds.size()).boxed().toList();
    List<Run> results =
        Cores.map(
            numbers,
            i -> {
              Fold fold = folds.get(i);
              Model model = Descent.from(starts.get(i).withRidge(ridge), fold.fitted);
              double loss = fold.fitted.lossOf(model);
              double rest = fold.held.stream().mapToDouble(held -> held.lossOf(model)).sum();
              return new Run(model, loss, fold.perGap(held -> held.lossOf(model)), loss + rest);
            });
    progress.step();
    Run first = results.get(0);
    if (first.loss > LEAST_NOISE * folds.get(0).fitted.variation) {
      evenness = Math.min(evenness, folds.get(0).fitted.evaluation(first.model.axes).evenness());
    }
    double fittedEnergy = Math.max(Double.MIN_NORMAL, sum(fold -> fold.fitted.energy));
    return new Attempt(
        results.stream().map(Run::model).toList(),
        Collections.min(results, Comparator.comparingDouble(Run::lossOnAll)).model(),
        results.stream().mapToDouble(Run::loss).sum() / fittedEnergy,
        results.stream().mapToDouble(Run::perGap).sum() / energy,
        rreOfMean);
  }

  /** Chooses the ridge for the size that was chosen. */
  Attempt tuned(Attempt attempt) {
    return tuned(attempt, LAST_RIDGE_FACTOR);
  }

  /** Tries lower ridges first, since a high one wipes out components for good. */
  private Attempt tuned(Attempt attempt, double factor) {
    Attempt lower = walk(attempt, 1 / factor);
    return lower.beats(attempt) ? lower : lower.orBetter(walk(attempt, factor));
  }

  private Attempt walk(Attempt from, double factor) {
    Attempt best = from;
    while (!best.isExact()) {
      Attempt next = run(best.models(), best.model().ridge * factor);
      if (!next.beats(best)) {
        return best.orBetter(next);
      }
      best = next;
    }
    return best;
  }
}
