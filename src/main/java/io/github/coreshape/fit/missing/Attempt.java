package io.github.coreshape.fit.missing;

import io.github.coreshape.tucker.SizeTried;

/** A model, with its RRE on the entries that it was fitted to and on those held back. */
record Attempt(Model model, double rre, double validationRre) {
  /** A smaller share of the error is no reason to go on. */
  private static final double GAIN = 0.01;

  /** Guesses with this RRE are right to eight digits. */
  private static final double EXACT = 1e-16;

  boolean beats(Attempt other) {
    return validationRre < (1 - GAIN) * other.validationRre && !other.isExact();
  }

  boolean isExact() {
    return validationRre < EXACT;
  }

  Attempt orBetter(Attempt other) {
    return other.validationRre < validationRre ? other : this;
  }

  SizeTried summary() {
    return new SizeTried(model.wiring.source.shape(), model.parameters(), rre, validationRre);
  }
}
