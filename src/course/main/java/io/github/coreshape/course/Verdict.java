package io.github.coreshape.course;

/**
 * What a check found.
 *
 * @param outcome whether the answer is right
 * @param message the same in words, with a failing case if there is one
 */
public record Verdict(Outcome outcome, String message) {
  /** The three things that a check can find. */
  public enum Outcome {
    /** The answer passed every case. */
    RIGHT,
    /** The answer failed a case, or threw on it. */
    WRONG,
    /** The answer still throws {@link Unanswered}. */
    UNANSWERED
  }

  @Override
  public String toString() {
    return message;
  }
}
