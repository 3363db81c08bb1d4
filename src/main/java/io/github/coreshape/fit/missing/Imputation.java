package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.FitScope;
import java.util.Arrays;

/**
 * Fits the observed entries by least squares with a ridge. Some of them are held back while the
 * ridge and the ranks are chosen, and the error on those estimates the error on the gaps. The
 * chosen model is then fitted to all.
 */
@SuppressWarnings("try") // A progress line only has to exist.
final class Imputation {
  /** The root mean square of the entries. All work is done in this unit. */
  private final double unit;

  private final Observed all;
  private final ModeLabels labels;
  private final Shapers shapers;

  Imputation(Observed entries, ModeLabels labels, Format format, Options options) {
    this.labels = labels;
    double largest = Arrays.stream(entries.values).map(Math::abs).max().orElseThrow();
    double[] scaled = Flat.map(entries.values, value -> largest == 0 ? 0 : value / largest);
    double rms = largest == 0 ? 1 : Math.sqrt(Flat.dot(scaled, scaled) / scaled.length);
    Arrays.setAll(scaled, entry -> scaled[entry] / rms);
    unit = largest == 0 ? 1 : largest * rms;
    all = new Observed(entries.dims, entries.positions, scaled);
    shapers = new Shapers(format, options, entries.dims);
  }

  Fit fit(Goal goal) {
    try (Progress progress = Progress.of("Imputing", 0)) {
      Attempts attempts = new Attempts(all, progress);
      SizeSearch search = new SizeSearch(attempts, shapers);
      Attempt attempt;
      Model model;
      if (goal instanceof Goal.Reaching reaching) {
        Attempt guide = search.towards(reaching.maxRre());
        model = new SmallestModel(all, shapers, reaching.maxRre()).from(guide.model());
        attempt = search.like(model, guide);
      } else {
        attempt =
            goal instanceof Goal.Within within
                ? search.within(within.budget())
                : search.atShape(goal, sizeOf(goal));
        model = Descent.from(attempt.model(), all);
      }
      EmptySlices empty = new EmptySlices(all);
      Fit source = model.wiring.source;
      Fit fit =
          Fit.of(
                  empty.filled(model).decomposition(unit),
                  source.format(),
                  source.solver(),
                  all.rreOf(model))
              .withValidationRre(empty.validationRre(model, attempt.validationRre()))
              .withScope(FitScope::onObserved);
      for (String note : new GapNotes(all, attempts, attempt).of(goal, empty.describe(labels))) {
        fit = fit.withNote(note);
      }
      return fit;
    }
  }

  /** Lets the format check the ranks, and count what they store. */
  private long sizeOf(Goal goal) {
    try (Tensor filled = all.among(0)) {
      return shapers.asked().fit(filled, goal).parameters();
    }
  }
}
