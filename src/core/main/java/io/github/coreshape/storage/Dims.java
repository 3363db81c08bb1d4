package io.github.coreshape.storage;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.shapes.ShapeSpace;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Arithmetic and checks on mode lengths and indices. */
public final class Dims {
  /** The most modes that a tensor may have, as in NumPy. */
  public static final int MAX_ORDER = 64;

  private static final long MAX_SIZE = 1L << 56;

  private Dims() {}

  /** Returns the number of entries, or the largest long if there are more. Refuses bad lengths. */
  public static long size(long... dims) {
    if (dims.length < 1 || dims.length > MAX_ORDER) {
      throw new BadInputException(
          "An array with %d modes is no tensor here: give one with 1 to %d.",
          dims.length, MAX_ORDER);
    }
    long size = 1;
    for (long dim : dims) {
      if (dim < 1) {
        throw new BadInputException(
            "A %s array is empty: every mode needs a length of at least 1.", Text.dims(dims));
      } else if (dim > Integer.MAX_VALUE) {
        throw new BadInputException(
            "A %s array is too large: a mode may be up to 2^31 - 1 long.", Text.dims(dims));
      }
      size = ShapeSpace.times(size, dim);
    }
    return size;
  }

  /** Does the same for a tensor that stores every entry, whose bytes a long must count too. */
  public static long denseSize(long... dims) {
    long size = size(dims);
    if (size > MAX_SIZE) {
      throw new BadInputException(
          "A %s array is too large: a dense one may have up to 2^56 entries.", Text.dims(dims));
    }
    return size;
  }

  /** Returns the number of entries, however many they are. */
  public static double cells(long... dims) {
    return Arrays.stream(dims).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  /** Refuses a mode that a tensor of this order lacks. */
  public static void checkMode(int mode, int order) {
    if (mode < 0 || mode >= order) {
      throw new BadInputException(
          "There is no mode %d: the modes of this tensor are 0 to %d.", mode, order - 1);
    }
  }

  /** Refuses an index outside the tensor. */
  public static void checkIndex(long[] dims, long[] index) {
    if (!isInside(dims, index)) {
      throw new BadInputException(
          "Index %s is outside the %s tensor: give one index for each mode, counted from 0.",
          Arrays.toString(index), Text.dims(dims));
    }
  }

  public static boolean isInside(long[] dims, long[] index) {
    boolean inside = index.length == dims.length;
    for (int mode = 0; inside && mode < dims.length; mode++) {
      inside = index[mode] >= 0 && index[mode] < dims[mode];
    }
    return inside;
  }

  public static void checkSame(long[] dims, long[] others) {
    if (!Arrays.equals(dims, others)) {
      throw new BadInputException(
          "The tensors are %s and %s: both need the same mode lengths.",
          Text.dims(dims), Text.dims(others));
    }
  }

  /** Returns the refusal of missing values, given their count and the first one's index. */
  public static BadInputException missingValues(BigInteger count, long[] first) {
    return new BadInputException(
        "Values are missing (NaN, absent or masked) in %s: use --missing impute or --missing zero, or for a compact file --missing keep (in Java, fit with CoreShape.on(x).missing(Missing.IMPUTE), and give any other call CoreShape.on(x).complete(fit)).",
        entries(count, first));
  }

  public static String entries(BigInteger count, long[] first) {
    return Text.count(count)
        + (count.equals(BigInteger.ONE) ? " entry, at index " : " entries, the first at index ")
        + Arrays.toString(first);
  }

  /** Returns the given modes, then the others in their order. Refuses a repeated mode. */
  public static int[] modesFirst(int[] modes, int order) {
    Arrays.stream(modes).forEach(mode -> checkMode(mode, order));
    if (Arrays.stream(modes).distinct().count() < modes.length) {
      throw new BadInputException(
          "The modes %s repeat one: name each at most once.", Arrays.toString(modes));
    }
    return IntStream.concat(Arrays.stream(modes), IntStream.range(0, order)).distinct().toArray();
  }

  /** Returns the modes from one on, and then those before it. */
  public static int[] rotation(int first, int order) {
    return IntStream.range(0, order).map(n -> (first + n) % order).toArray();
  }

  /** Returns the lengths of the slices across a mode. A vector's slices have one entry. */
  public static long[] without(long[] dims, int mode) {
    return dims.length == 1
        ? new long[] {1}
        : IntStream.range(0, dims.length).filter(n -> n != mode).mapToLong(n -> dims[n]).toArray();
  }

  public static long[] select(long[] dims, int[] modes) {
    return Arrays.stream(modes).mapToLong(mode -> dims[mode]).toArray();
  }

  public static long[] reversed(long[] dims) {
    return IntStream.range(0, dims.length).mapToLong(n -> dims[dims.length - 1 - n]).toArray();
  }

  /** Returns the index of the entry at a row-major position. */
  public static long[] index(long[] dims, long position) {
    long[] index = new long[dims.length];
    for (int mode = dims.length - 1; mode >= 0; mode--) {
      index[mode] = position % dims[mode];
      position /= dims[mode];
    }
    return index;
  }

  /** Returns the row-major position of an index. */
  public static long position(long[] dims, long[] index) {
    long position = 0;
    for (int mode = 0; mode < dims.length; mode++) {
      position = position * dims[mode] + index[mode];
    }
    return position;
  }

  /** Returns the lengths of an array that has one entry for each slice across a mode. */
  public static long[] only(long[] dims, int mode) {
    checkMode(mode, dims.length);
    return IntStream.range(0, dims.length).mapToLong(n -> n == mode ? dims[n] : 1).toArray();
  }

  /** Returns how far each mode's index moves an entry, once mode order[n] has become mode n. */
  public static long[] steps(long[] dims, int[] order) {
    long[] steps = new long[dims.length];
    long step = 1;
    for (int n = dims.length - 1; n >= 0; n--) {
      steps[order[n]] = step;
      step *= dims[order[n]];
    }
    return steps;
  }
}
