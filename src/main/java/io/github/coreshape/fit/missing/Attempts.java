package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.tensor.Tensor;
import java.util.function.IntPredicate;

/** Fits to the entries that are not held back, and chooses the ridge on those that are. */
final class Attempts {
  /** The first ridge makes the penalty this share of the error that is expected. */
  private static final double FIRST_PENALTY = 0.3;

  /** The factor from one ridge to the next. */
  private static final double STEP = 2;

  /** While each lower ridge halves the error, as on exact data, the factor grows up to this. */
  private static final double LONGEST_STEP = 16;

  /** While the two errors are within this factor, the ridge hardly matters. */
  private static final double NO_OVERFIT = 1.15;

  final Observed fitted;
  final Observed held;

  private final Progress progress;

  Attempts(Observed all, Progress progress) {
    this.progress = progress;
    IntPredicate isHeld = HoldOut.of(all);
    fitted = all.where(isHeld.negate());
    held = all.count() == 1 ? all : all.where(isHeld);
  }

  /** Starts from the mean of the entries. */
  Attempt first(Format format, Goal goal) {
    try (Tensor filled = fitted.among(fitted.mean())) {
      Model start = Model.of(format.fit(filled, goal), 0);
      return from(start, fitted.rreOf(start) / 3);
    }
  }

  /** Starts from the guesses of another attempt. */
  Attempt next(Attempt before, Format format, Goal goal) {
    // A step of 1 hardly shows new components among many gaps, and one of 1 / density drowns the
    // old
    // ones in the noise of the sampling.
    double step = 1 / Math.sqrt(fitted.density());
    return from(before.model().reshaped(fitted, step, format, goal), before.validationRre());
  }

  private Attempt from(Model start, double expectedRre) {
    double penalty =
        FIRST_PENALTY * Math.min(1, Math.max(Descent.EXACT, expectedRre)) * fitted.count();
    Attempt attempt = run(start.withRidge(penalty / Math.max(1, start.weight())));
    boolean overfits = attempt.validationRre() > NO_OVERFIT * attempt.rre();
    return overfits || attempt.validationRre() < expectedRre / 4 ? tuned(attempt, STEP) : attempt;
  }

  /** Chooses the ridge with more care. */
  Attempt polished(Attempt attempt) {
    return tuned(tuned(attempt, STEP), Math.sqrt(STEP));
  }

  Attempt run(Model start) {
    progress.step();
    Model model = Descent.from(start, fitted);
    return new Attempt(model, fitted.rreOf(model), held.rreOf(model));
  }

  /** Tries lower ridges first, since a high one wipes out components for good. */
  private Attempt tuned(Attempt attempt, double step) {
    Attempt lower = walk(attempt, 1 / step);
    return lower.beats(attempt) ? lower : lower.orBetter(walk(attempt, step));
  }

  private Attempt walk(Attempt from, double step) {
    Attempt best = from;
    double factor = step;
    while (!best.isExact()) {
      Attempt next = run(best.model().withRidge(best.model().ridge * factor));
      if (!next.beats(best)) {
        return best.orBetter(next);
      }
      boolean halved = step < 1 && next.validationRre() < best.validationRre() / 2;
      factor = halved ? Math.max(factor * step, 1 / LONGEST_STEP) : step;
      best = next;
    }
    return best;
  }
}
