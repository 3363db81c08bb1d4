package io.github.coreshape.base;

/** A solver that would take too long on this problem, where another solver would serve. */
public final class SlowSolverException extends BadInputException {
  private static final long serialVersionUID = 1L;

  public SlowSolverException(String format, Object... values) {
    super(format, values);
  }
}
