package io.github.coreshape.fit.compact;

import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.tensor.Tensor;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * How many entries of each size the slices of an array have. It gives a guess of what coding makes
 * of them at any step: a small number stays as error, and a larger one is coded for some bits and a
 * little error.
 */
final class MagnitudeHistogram {
  /** A size is the exponent of an entry over the array's norm, with three bits after it. */
  private static final int DROPPED_BITS = 49;

  /** Eight sizes for each of 64 octaves, which reach below the finest step. */
  private static final int SIZES = 8 * 64;

  private static final long SMALLEST = (Double.doubleToLongBits(2) >> DROPPED_BITS) - SIZES;

  /** From this square on, in steps, the error that coding saves is worth its bits. */
  private static final double LEAST_CODED_SQUARE = 1.6;

  /** The squared error that the trellis leaves of a number, as measured. */
  private static final double ROUNDING_ERROR = 0.2;

  /** A coded number takes this many bits more than its logarithm, for its sign and its size. */
  private static final double EXTRA_BITS = 1.5;

  /** It takes at least this many, since a small one is rare among zeros and must be placed. */
  private static final double LEAST_BITS = 4.2;

  /** What a 0 takes, about. It keeps out slices that gain next to nothing, and cost time. */
  private static final double ZERO_BITS = 0.004;

  /** In steps: what a slice takes, how that changes if it is dropped, and its coded norm. */
  record Slice(RateDistortion kept, RateDistortion dropping, double codedNorm) {}

  private final int[][] counts;
  private final double norm;

  MagnitudeHistogram(Tensor array, int mode) {
    norm = Math.max(array.norm(), Double.MIN_NORMAL);
    counts = new int[(int) array.dim(mode)][SIZES];
    Slices.forEach(array, mode, (slice, values, at) -> counts[slice][size(values[at] / norm)]++);
  }

  private static int size(double share) {
    long exponent = Double.doubleToRawLongBits(Math.abs(share)) >> DROPPED_BITS;
    return (int) Math.max(0, exponent - SMALLEST);
  }

  /** Guesses each slice's cost, given the step at which each is rounded. */
  List<Slice> at(IntToDoubleFunction step) {
    return IntStream.range(0, counts.length)
        .mapToObj(i -> guess(counts[i], norm / step.applyAsDouble(i)))
        .toList();
  }

  private static Slice guess(int[] sizes, double scale) {
    double bits = 0;
    double left = 0;
    double coded = 0;
    double rounding = 0;
    for (int size = 1; size < SIZES; size++) {
      double middle =
          scale * Double.longBitsToDouble((2 * (SMALLEST + size) + 1) << (DROPPED_BITS - 1));
      double square = middle * middle;
      if (square < LEAST_CODED_SQUARE) {
        left += sizes[size] * square;
        bits += sizes[size] * ZERO_BITS;
      } else if (sizes[size] > 0) {
        coded += sizes[size] * square;
        rounding += sizes[size] * ROUNDING_ERROR;
        bits += sizes[size] * Math.max(LEAST_BITS, EXTRA_BITS + Math.log(square) / Math.log(4));
      }
    }
    return new Slice(
        new RateDistortion(bits / Byte.SIZE, left + rounding),
        new RateDistortion(-bits / Byte.SIZE, coded - rounding),
        Math.sqrt(coded));
  }
}
