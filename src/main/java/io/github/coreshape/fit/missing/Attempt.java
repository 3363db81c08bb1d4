package io.github.coreshape.fit.missing;

import io.github.coreshape.tucker.SizeTried;
import java.util.List;

/**
 * A model for each fold, with their RRE on the entries that they were fitted to and on those held
 * back.
 *
 * @param model the one of them with the least error on all observed entries
 */
record Attempt(List<Model> models, Model model, double rre, double validationRre) {
  /** A smaller share of the error is no reason to go on. */
  private static final double GAIN = 0.01;

  /** Guesses with this RRE are right to eight digits. */
  private static final double EXACT = 1e-16;

  /** Above this RRE, the structure may need more ranks before it shows at all. */
  private static final double NOTHING_FOUND = 0.5;

  boolean beats(Attempt other) {
    return validationRre < (1 - GAIN) * other.validationRre && !other.isExact();
  }

  boolean isExact() {
    return validationRre < EXACT;
  }

  boolean foundNothing() {
    return validationRre > NOTHING_FOUND;
  }

  Attempt orBetter(Attempt other) {
    return other.validationRre < validationRre ? other : this;
  }

  SizeTried summary() {
    return new SizeTried(model.wiring.source.shape(), model.parameters(), rre, validationRre);
  }
}
