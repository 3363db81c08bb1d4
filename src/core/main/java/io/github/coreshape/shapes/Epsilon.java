package io.github.coreshape.shapes;

import io.github.coreshape.base.BadInputException;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.LongStream;

/** What the approximation schemes share: the range of ε, and the powers of 1 + ε. */
public final class Epsilon {
  private Epsilon() {}

  /** Refuses an ε that is not above 0 and at most 1. */
  public static void check(double epsilon, String algorithm) {
    if (!(epsilon > 0 && epsilon <= 1)) {
      throw new BadInputException(
          "Epsilon %s is out of range for %s: take a number above 0 and at most 1.",
          epsilon, algorithm);
    }
  }

  /** Returns the distinct rounded powers of 1 + ε, in rising order, up to {@code most}. */
  public static LongStream powers(double epsilon, long most, DoubleUnaryOperator rounding) {
    // Up to 1/ε the powers are at most 1 apart, so they round to every integer.
    long dense = Math.min(most, (long) (1 / epsilon));
    if (dense == most) {
      return LongStream.rangeClosed(1, most);
    }
    LongStream sparse =
        LongStream.iterate((long) (Math.log((double) dense) / Math.log1p(epsilon)), k -> k + 1)
            .mapToDouble(k -> rounding.applyAsDouble(Math.pow(1 + epsilon, (double) k)))
            .takeWhile(power -> power < 0x1p63 && (long) power <= most)
            .mapToLong(power -> (long) power);
    return LongStream.concat(LongStream.rangeClosed(1, dense), sparse).distinct();
  }
}
