package io.github.coreshape.course;

import io.github.coreshape.base.BadInputException;

/**
 * A sentence of a notebook, held against its numbers. One that fails stops the notebook, so a run
 * of the course also tests its text.
 *
 * <pre>{@code
 * Claim.check("The fit is within its budget.", fit.parameters() <= budget,
 *     "stored", fit.parameters(), "budget", budget)
 * }</pre>
 */
public final class Claim {
  private Claim() {}

  /**
   * Returns the sentence, marked as checked.
   *
   * @param figures names and values in turn, which are shown if it does not hold
   * @throws IllegalStateException if it does not hold
   */
  public static String check(String sentence, boolean holds, Object... figures) {
    if (figures.length % 2 != 0) {
      throw new BadInputException("Give a claim's figures as names and values in turn.");
    }
    if (holds) {
      return "Checked: " + sentence;
    }
    StringBuilder message = new StringBuilder("This does not hold here: " + sentence);
    for (int i = 0; i < figures.length; i += 2) {
      String value = Trial.spell(figures[i + 1]);
      message.append("\n  " + figures[i] + " = " + (value.contains("\n") ? "\n" : "") + value);
    }
    throw new IllegalStateException(message.toString());
  }
}
