package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Goal;
import io.github.coreshape.result.SizeTried;
import java.util.List;

/**
 * A model for each fold, with their RRE on the entries that they were fitted to and on those held
 * back.
 *
 * @param model the one of them with the least error on all observed entries
 * @param rreOfMean the RRE on the held-back entries of guessing the mean. Errors are judged as
 *     shares of this, since an offset makes any RRE look small.
 */
record Attempt(
    List<Model> models, Model model, double rre, double validationRre, double rreOfMean) {
  /** A smaller share of the error is within the chance of what was held back. */
  private static final double LEAST_GAIN = 0.01;

  /** Guesses with this share of the error of the mean are right to eight digits. */
  private static final double EXACT_SHARE = 1e-16;

  /** Above this share, the structure may need more ranks before it shows at all. */
  private static final double NOTHING_FOUND_SHARE = 0.5;

  boolean beats(Attempt other) {
    return validationRre < (1 - LEAST_GAIN) * other.validationRre && !other.isExact();
  }

  boolean isExact() {
    return validationRre < Math.max(EXACT_SHARE * rreOfMean, Goal.LEAST_RRE);
  }

  boolean foundNothing() {
    return validationRre > NOTHING_FOUND_SHARE * rreOfMean;
  }

  Attempt orBetter(Attempt other) {
    return other.validationRre < validationRre ? other : this;
  }

  SizeTried summary() {
    return new SizeTried(model.axes.source.shape(), model.parameters(), rre, validationRre);
  }
}
