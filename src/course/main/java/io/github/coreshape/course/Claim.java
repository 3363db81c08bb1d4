package io.github.coreshape.course;

/**
 * A sentence of a notebook, held against its numbers. One that fails stops the notebook, so a run
 * of the course also tests its text.
 *
 * <pre>{@code
 * Claim.check("The fit is within its budget.", fit.parameters() <= 10_000)
 * }</pre>
 */
public final class Claim {
  private Claim() {}

  /**
   * Returns the sentence, marked as checked.
   *
   * @throws IllegalStateException if it does not hold
   */
  public static String check(String sentence, boolean holds) {
    if (!holds) {
      throw new IllegalStateException("This does not hold here: " + sentence);
    }
    return "Checked: " + sentence;
  }
}
