package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.tensor.ModeLabels;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Fit;
import io.github.coreshape.tucker.FitScope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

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

  Imputation(Gaps gaps, ModeLabels labels, Format format, Options options) {
    Observed entries = gaps.observed();
    this.labels = labels;
    double largest = Arrays.stream(entries.values).map(Math::abs).max().orElseThrow();
    double[] values = entries.values;
    Arrays.setAll(values, entry -> largest == 0 ? 0 : values[entry] / largest);
    double rms = largest == 0 ? 1 : Math.sqrt(Flat.dot(values, values) / values.length);
    Arrays.setAll(values, entry -> values[entry] / rms);
    unit = largest == 0 ? 1 : largest * rms;
    all = new Observed(entries.dims, entries.positions, values);
    shapers = new Shapers(format, options, entries.dims);
  }

  /** The matrices here are small, and OpenBLAS's own threads would only wait for each other. */
  Fit fit(Goal goal) {
    return BlasThreads.off(() -> search(goal));
  }

  private Fit search(Goal goal) {
    try (Progress progress = Progress.of("Imputing", 0)) {
      HoldOut holdOut = new HoldOut(all);
      Attempts attempts = new Attempts(holdOut.folds(), progress);
      SizeSearch search = new SizeSearch(attempts, shapers, all.count());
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
                  goal instanceof Goal.AtShape ? Fit.GIVEN_SHAPE : shapers.solver(),
                  all.rreOf(model))
              .withValidationRre(empty.validationRre(model, attempt.validationRre()))
              .withSizesTried(search.curve())
              .withScope(FitScope::onObserved);
      List<String> notes =
          new ArrayList<>(goal instanceof Goal.AtShape ? source.notes() : List.of());
      notes.addAll(
          new GapNotes(all.count(), holdOut.pieces(), attempts.rreOfMean(), attempt).of(goal));
      notes.addAll(empty.describe(labels));
      for (String note : notes) {
        fit = fit.withNote(note);
      }
      return fit;
    }
  }

  /** Lets the format check the ranks, and count what they store. */
  private long sizeOf(Goal goal) {
    try (Tensor filled = all.among(0)) {
      return shapers.quick().fit(filled, goal).parameters();
    }
  }
}
