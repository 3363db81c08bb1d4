package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.LongStream;

/** What the approximation schemes share: the range of ε, and the powers of 1 + ε. */
final class Epsilon {
  private Epsilon() {}

  /** Returns ε if it is above 0 and at most 1. */
  static double upToOne(double epsilon, String algorithm) {
    if (epsilon > 0 && epsilon <= 1) {
      return epsilon;
    }
    throw new BadInputException(
        "Epsilon %s is out of range for %s: take a number above 0 and at most 1.",
        epsilon, algorithm);
  }

  /** Returns ε if Theorem 4.6 holds for it. */
  static double belowOneThird(double epsilon) {
    if (epsilon > 0 && epsilon < 1.0 / 3) {
      return epsilon;
    }
    throw new BadInputException(
        "Epsilon %s is out of range for ip and ptas: take a number above 0 and below 1/3.",
        epsilon);
  }

  /** Returns the distinct rounded powers of 1 + ε, in rising order, up to {@code most}. */
  static LongStream powers(double epsilon, long most, DoubleUnaryOperator rounding) {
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
