package io.github.coreshape.base;

/** A budget of numbers that does not pay for the smallest ranks. */
public final class SmallBudgetException extends BadInputException {
  private static final long serialVersionUID = 1L;

  public SmallBudgetException(String format, Object... values) {
    super(format, values);
  }
}
