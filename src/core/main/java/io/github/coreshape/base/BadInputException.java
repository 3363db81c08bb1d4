package io.github.coreshape.base;

import java.util.Locale;

/** A call or a file that cannot be served. The message is one sentence: the cause and the mend. */
public sealed class BadInputException extends IllegalArgumentException
    permits SmallBudgetException, SlowSolverException {
  private static final long serialVersionUID = 1L;

  /** Formats the message in the root locale, so that numbers read the same on every machine. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency of every user.
  public BadInputException(String format, Object... values) {
    super(String.format(Locale.ROOT, format, values));
  }

  /** Keeps the failure behind this refusal, for those who debug it. */
  public BadInputException causedBy(Throwable cause) {
    initCause(cause);
    return this;
  }
}
