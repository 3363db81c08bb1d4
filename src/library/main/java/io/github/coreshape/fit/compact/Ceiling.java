package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.PartWriter;
import io.github.coreshape.svd.Spectrum;
import java.util.Comparator;

/** A limit on one side of an {@link Outlay}, under which the other is to be least. */
sealed interface Ceiling {
  /** Returns the limit. */
  double most();

  /** Returns the side that is limited. */
  double spent(Outlay outlay);

  /** Returns the order of outlays that are within the limit. */
  Comparator<Outlay> bestFirst();

  /** Tells whether an outlay within the limit takes enough of it. */
  default boolean isUsedBy(Outlay outlay) {
    return true;
  }

  /** Returns how the logarithm of what is spent usually moves with that of the step. */
  double usualSlope();

  /** Returns how much of the limited side one byte is worth at a step. */
  double byteWorth(double step);

  /** At most so many bytes. */
  record OfBytes(double most) implements Ceiling {
    /** A file takes at least this share of its budget, unless more bytes can buy nothing. */
    static final double FULL = 0.95;

    @Override
    public double spent(Outlay outlay) {
      return outlay.bytes();
    }

    @Override
    public Comparator<Outlay> bestFirst() {
      return Comparator.comparing(this::isUsedBy).reversed().thenComparingDouble(Outlay::error);
    }

    @Override
    public boolean isUsedBy(Outlay outlay) {
      return outlay.bytes() >= FULL * most || outlay.error() < Spectrum.ROUNDING;
    }

    @Override
    public double usualSlope() {
      return -1;
    }

    @Override
    public double byteWorth(double step) {
      return 1;
    }
  }

  /** At most such an RRE. */
  record OfError(double most) implements Ceiling {
    @Override
    public double spent(Outlay outlay) {
      return outlay.error();
    }

    @Override
    public Comparator<Outlay> bestFirst() {
      return Comparator.comparingDouble(Outlay::bytes).thenComparingDouble(Outlay::error);
    }

    @Override
    public double usualSlope() {
      return 1.3; // Not the 2 of rounding alone, since what rounds to 0 costs the same at any step.
    }

    @Override
    public double byteWorth(double step) {
      return Byte.SIZE * PartWriter.BIT_WORTH * step * step;
    }
  }
}
