package io.github.coreshape.base;

import java.util.function.LongPredicate;

/** Finds where a test stops holding, among whole numbers. */
public final class Bisection {
  private Bisection() {}

  /**
   * Returns the last number for which a test holds. It is taken to hold at low and fail at high.
   */
  public static long last(long low, long high, LongPredicate holds) {
    while (high - low > 1) {
      long middle = low + (high - low) / 2;
      if (holds.test(middle)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
