package io.github.coreshape.fit.missing;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Gauge;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.tree.Formats;
import io.github.coreshape.network.Network;
import io.github.coreshape.network.NetworkView;
import io.github.coreshape.result.Result;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import io.github.coreshape.tucker.Solver;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** Fits to the entries that are not held back, and chooses the ridge on those that are. */
record RidgeSearch(HoldOut holdOut, Options options) {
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

  /**
   * Returns a format whose fits of a completed tensor propose ranks and first values. One sweep is
   * enough, as the descent does the refining. Packing alone is not: the noise of the sampling fills
   * the spectra, and it would buy shapes such as 1x1x11.
   */
  Format rough(Format kind) {
    return kind.with(options.with(Solver.AUTO).with(new Hooi(1, 0)));
  }

  /** Does the same for the format of a model, whichever was asked for. */
  Format like(Decomposition model) {
    return rough(Formats.parse(model.format(), model.dims(), Options.DEFAULT));
  }

  /** Starts from the mean of the entries. */
  FoldFits first(Format format, Goal goal) {
    IntFunction<Tensor> filled = fold -> holdOut.fitted(fold).among(holdOut.fitted(fold).mean);
    List<Decomposition> starts = alike(format, goal, filled);
    return attempt(starts, LEAST_PENALTY, holdOut.fitted(0).rreOf(starts.get(0)));
  }

  /** Starts from the guesses of another attempt. */
  FoldFits next(FoldFits before, Format format, Goal goal) {
    // A step of 1 hardly shows new components among many gaps, and one of 1 / density drowns the
    // old ones in the noise of the sampling.
    double step = 1 / Math.sqrt(holdOut.fitted(0).density());
    List<Decomposition> starts = reshaped(before, step, format, goal);
    double rre = before.validationRre();
    double overfit =
        before.foundNothing() ? 0 : rre / Math.max(Spectrum.ROUNDING, before.rre()) - 1;
    double share = Math.max(LEAST_PENALTY, Math.min(MOST_PENALTY, 2 * overfit));
    return attempt(starts, share, rre);
  }

  /** Returns a format's answer for each fold's guesses, after a step towards its entries. */
  List<Decomposition> reshaped(FoldFits attempt, double step, Format format, Goal goal) {
    return alike(format, goal, fold -> holdOut.fitted(fold).among(attempt.each().get(fold), step));
  }

  /** The first fold chooses the ranks, and the others take the same. */
  private List<Decomposition> alike(Format format, Goal goal, IntFunction<Tensor> tensorOfFold) {
    List<Decomposition> models = new ArrayList<>();
    for (int fold = 0; fold < holdOut.folds.size(); fold++) {
      try (Tensor filled = tensorOfFold.apply(fold)) {
        Result fit =
            fold == 0
                ? format.fit(filled, goal)
                : like(models.get(0)).fit(filled, new Goal.AtShape(models.get(0).shape()));
        models.add(fit.decomposition());
      }
    }
    return models;
  }

  /**
   * Takes the ridge whose penalty is a share of the last RRE, and tries others unless that fell.
   */
  private FoldFits attempt(List<Decomposition> starts, double share, double rre) {
    double penalty =
        Math.min(1, Math.max(Spectrum.ROUNDING, share * rre)) * holdOut.fitted(0).count();
    double[] norms = Gauge.norms(Gauge.balanced(Network.of((NetworkView) starts.get(0))));
    FoldFits fits = run(starts, penalty / Math.max(1, Columns.dot(norms, norms)));
    return fits.validationRre() < rre && !fits.foundNothing() ? fits : tuned(fits, RIDGE_FACTOR);
  }

  /** Descends from a network for each fold, under one ridge. */
  FoldFits run(List<Decomposition> starts, double ridge) {
    FoldFits fits =
        FoldFits.of(holdOut, ridge, i -> Lbfgs.descend(starts.get(i), ridge, holdOut.fitted(i)));
    Observed fitted = holdOut.fitted(0);
    NetworkView first = (NetworkView) fits.each().get(0);
    if (fitted.lossOf(first) > LEAST_NOISE * fitted.variation) {
      holdOut.evenness = Math.min(holdOut.evenness, fitted.sampled(Network.of(first)).evenness());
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
