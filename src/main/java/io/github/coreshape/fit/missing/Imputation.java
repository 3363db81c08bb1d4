package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.tensor.Dims;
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

  /** With {@code mayWiden}, the values may call for more folds than the gaps alone do. */
  Fit fit(Goal goal, boolean mayWiden) {
    try (Progress progress = Progress.of("Imputing", 0)) {
      // The matrices here are small, and OpenBLAS's own threads would only wait for each other.
      return BlasThreads.off(() -> search(goal, new HoldOut(all), mayWiden, progress));
    }
  }

  private Fit search(Goal goal, HoldOut holdOut, boolean mayWiden, Progress progress) {
    Attempts attempts = new Attempts(holdOut.folds(), shapers, progress);
    SizeSearch search = new SizeSearch(attempts, shapers, all.count());
    Attempt attempt;
    if (goal instanceof Goal.Reaching reaching) {
      attempt = search.towards(reaching.maxRre());
    } else if (goal instanceof Goal.Within within) {
      attempt = search.within(within.numbers());
    } else {
      attempt = search.atShape(goal, sizeOf(goal));
    }
    if (mayWiden && holdOut.widen(attempts.evenness)) {
      return search(goal, holdOut, false, progress);
    }
    Model model = Descent.from(attempt.model(), all);
    if (goal instanceof Goal.Reaching reaching) {
      model = new SmallestModel(all, shapers, reaching.maxRre()).from(model);
      attempt = search.like(model, attempt);
    }
    double rre = all.rreOf(model);
    EmptySlices empty = new EmptySlices(all);
    List<String> notes = new ArrayList<>();
    if (goal instanceof Goal.AtShape) {
      notes.addAll(attempt.models().get(0).wiring.source.notes());
    }
    int pieces = (int) Math.min(holdOut.pieces(), attempts.evenness);
    notes.addAll(new GapNotes(all.count(), pieces, attempts.rreOfMean(), attempt).of(goal));
    notes.addAll(empty.describe(labels));
    long size = Dims.size(all.dims);
    notes.add(
        "%s of %s entries were missing, and were imputed."
            .formatted(Text.count(size - all.count()), Text.count(size)));
    String solver = goal instanceof Goal.AtShape ? Fit.GIVEN_SHAPE : shapers.solver();
    Fit fit =
        Fit.of(empty.filled(model).decomposition(unit), model.wiring.source.format(), solver, rre)
            .withValidationRre(empty.validationRre(model, attempts.estimate(attempt, model, rre)))
            .withSizesTried(search.curve())
            .withScope(FitScope::onObserved);
    for (String note : notes) {
      fit = fit.withNote(note);
    }
    return fit;
  }

  /** Lets the format check the ranks, and count what they store. */
  private long sizeOf(Goal goal) {
    try (Tensor filled = all.among(0)) {
      return shapers.quick().fit(filled, goal).parameters();
    }
  }
}
