package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.PartCoder;
import io.github.coreshape.svd.Spectrum;
import java.util.Comparator;

/** A limit on the bytes of a file or else on its RRE, under which the other is to be least. */
record CodingLimit(boolean ofBytes, double most) {
  /** A file takes at least this share of its budget, unless more bytes can buy nothing. */
  private static final double FULL = 0.95;

  /** Returns the numbers that so many bytes are expected to hold. Files hold 4 to 40 in each. */
  double numbers() {
    return 8 * most;
  }

  /** Returns the side that is limited. */
  double spent(RateDistortion cost) {
    return ofBytes ? cost.bytes() : cost.error();
  }

  /** Returns the order of files: those within the limit first, and then those nearest to it. */
  Comparator<RateDistortion> bestFirst() {
    return Comparator.<RateDistortion>comparingDouble(cost -> Math.max(most, spent(cost)))
        .thenComparing(cost -> !isMetBy(cost))
        .thenComparingDouble(cost -> ofBytes ? cost.error() : cost.bytes())
        .thenComparingDouble(RateDistortion::error);
  }

  /** Tells whether a file is within the limit, and takes enough of it. */
  boolean isMetBy(RateDistortion cost) {
    boolean full = !ofBytes || cost.bytes() >= FULL * most || cost.error() < Spectrum.ROUNDING;
    return full && spent(cost) <= most;
  }

  /**
   * Returns how the logarithm of what is spent usually moves with that of the step. For the error
   * it is not the 2 of rounding alone, since what rounds to 0 costs the same at any step.
   */
  double usualSlope() {
    return ofBytes ? -1 : 1.3;
  }

  /** Returns how much of the limited side one byte is worth at a step. */
  double byteWorth(double step) {
    return ofBytes ? 1 : Byte.SIZE * PartCoder.BIT_WORTH * step * step;
  }
}
