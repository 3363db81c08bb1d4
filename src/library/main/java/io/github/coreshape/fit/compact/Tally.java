package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.PartWriter;
import java.util.stream.IntStream;

/**
 * A guess of what coding makes of the numbers of some slices or columns, in steps. A small number
 * stays as error, and a larger one is coded for some bits and a little error.
 */
final class Tally {
  /** From this square on, the error that coding saves is worth its bits. */
  private static final double LEAST_CODED_SQUARE = 1.6;

  /** The squared error that the trellis leaves of a number, as measured. */
  private static final double ROUNDING_ERROR = 0.2;

  /** A coded number takes this many bits more than its logarithm, for its sign and its size. */
  private static final double EXTRA_BITS = 1.5;

  /** It takes at least this many, since a small one is rare among zeros and must be placed. */
  private static final double LEAST_BITS = 4.2;

  /** What a 0 takes, about. It keeps out slices that gain next to nothing, and cost time. */
  private static final double ZERO_BITS = 0.004;

  private final double[] left;
  private final double[] taken;
  private final double[] coded;
  private final double[] bits;

  Tally(int length) {
    left = new double[length];
    taken = new double[length];
    coded = new double[length];
    bits = new double[length];
  }

  int length() {
    return left.length;
  }

  /** Adds a number, so many times, to one slice or column. */
  void add(int at, double value, double times) {
    double square = value * value;
    if (square < LEAST_CODED_SQUARE) {
      left[at] += times * square;
      bits[at] += times * ZERO_BITS;
    } else {
      taken[at] += times * square;
      coded[at] += times;
      bits[at] += times * Math.max(LEAST_BITS, EXTRA_BITS + PartWriter.log2(square) / 2);
    }
  }

  /** Returns the norm of the numbers that are coded. */
  double codedNorm(int at) {
    return Math.sqrt(taken[at]);
  }

  /** Returns the bytes and the squared error if it is kept. */
  Outlay kept(int at) {
    return new Outlay(bits[at] / Byte.SIZE, left[at] + ROUNDING_ERROR * coded[at]);
  }

  /** Returns those of all together. */
  Outlay total() {
    return IntStream.range(0, length()).mapToObj(this::kept).reduce(Outlay.NONE, Outlay::plus);
  }

  /** Returns how those change if it is dropped instead. */
  Outlay dropping(int at) {
    return new Outlay(-bits[at] / Byte.SIZE, taken[at] - ROUNDING_ERROR * coded[at]);
  }
}
