package io.github.coreshape.storage;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntBinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Some entries, sorted by index, and one value for all the others: 0, or NaN where a table does not
 * say what an absent row means. It reads like any storage, so all code is right on it. Only the
 * products, and what this class lists, are also quick.
 */
public final class SparseStorage implements Storage {
  /** Where over one entry in this many is given, BLAS on the dense tensor is the faster fit. */
  private static final int DENSEST = 16;

  final EntryList entries;
  private final long[] dims;
  private final double absent;
  private final NdArray values;
  private final Map<List<Integer>, EntryList> reordered = new HashMap<>();

  private SparseStorage(EntryList sorted, double absent) {
    entries = sorted;
    dims = sorted.dims;
    this.absent = absent;
    sorted.values.set(sorted.count(), absent);
    values = NdArray.owning(sorted.values, sorted.count() + 1L);
  }

  /** Takes over entries in any order. Values for the same index are added up. */
  public static NdArray of(EntryList given, double absent) {
    return new NdArray(new SparseStorage(given.sorted(), absent), false, given.dims);
  }

  /** Copies an array of indices for each mode. The result is sparse where that pays. */
  public static NdArray of(int[][] indices, double[] values, long[] dims) {
    if (indices.length != dims.length
        || Arrays.stream(indices).anyMatch(ofMode -> ofMode.length != values.length)) {
      throw new BadInputException(
          "A %s tensor with %d values takes %d arrays of indices, one for each mode and each with %d of them.",
          Text.dims(dims), values.length, dims.length, values.length);
    }
    EntryList given = new EntryList(dims, values.length);
    long[] index = new long[dims.length];
    for (int at = 0; at < values.length; at++) {
      for (int mode = 0; mode < dims.length; mode++) {
        index[mode] = indices[mode][at];
      }
      Dims.checkIndex(dims, index);
      given.add(index, values[at]);
    }
    return denseIfBetter(of(given, 0));
  }

  /** Tells whether a tensor of which so many entries are given is better kept sparse. */
  public static boolean pays(long given, long[] dims) {
    long size = Dims.size(dims);
    return given <= size / DENSEST
        || (given < size / 2 && !Ledger.fits((double) size * Double.BYTES));
  }

  private static NdArray denseIfBetter(NdArray x) {
    if (pays(x.storedEntries(), x.dims())) {
      return x;
    }
    try (x) {
      return x.copy();
    }
  }

  /** Returns the value of the absent entries. */
  public double absent() {
    return absent;
  }

  /** Views the stored values, and after them that of the absent entries. Do not close it. */
  public NdArray values() {
    return values;
  }

  /**
   * Returns the index of one of the {@link #values}. For the last, that is the first absent entry.
   */
  public long[] index(int at) {
    if (at == entries.count()) {
      return Dims.index(
          dims,
          IntStream.range(0, at)
              .filter(i -> !Arrays.equals(index(i), Dims.index(dims, i)))
              .findFirst()
              .orElse(at));
    }
    long[] index = new long[dims.length];
    Arrays.setAll(index, mode -> entries.index(at, mode));
    return index;
  }

  /** Returns the place among the {@link #values} of an entry that is stored. */
  public int place(long[] index) {
    return entries.firstFrom(index);
  }

  double get(long[] index) {
    int at = place(index);
    return at < entries.count() && Arrays.equals(index(at), index) ? entries.value(at) : absent;
  }

  /** Returns a new array with other {@link #values}, of which the last is 0 or NaN. */
  public NdArray withValues(NdArray others) {
    EntryList changed = moved(dims, index -> index);
    try (NdArray all = others.copy()) {
      IntStream.range(0, entries.count())
          .forEach(at -> changed.values.set(at, all.block().get(at)));
      return of(changed, all.block().get(entries.count()));
    }
  }

  double inner(NdArray other) {
    // As in the dense sum, 0 times NaN or infinity is NaN.
    double sum = absent + (Double.isFinite(other.norm()) ? 0 : Double.NaN);
    for (int at = 0; at < entries.count(); at++) {
      sum += entries.value(at) * other.get(index(at));
    }
    return sum;
  }

  NdArray permute(int[] order) {
    return of(permuted(order), absent);
  }

  private EntryList permuted(int[] order) {
    EntryList list = new EntryList(Dims.select(dims, order), entries.count());
    long[] index = new long[dims.length];
    for (int at = 0; at < entries.count(); at++) {
      for (int mode = 0; mode < index.length; mode++) {
        index[mode] = entries.index(at, order[mode]);
      }
      list.add(index, entries.value(at));
    }
    return list;
  }

  /** Returns the entries with the modes in another order. Products ask for one for each mode. */
  synchronized EntryList inOrder(int[] order) {
    return IntStream.range(0, order.length).allMatch(n -> order[n] == n)
        ? entries
        : reordered.computeIfAbsent(
            Arrays.stream(order).boxed().toList(), unused -> permuted(order).sorted());
  }

  /** Returns a copy under other lengths. Only a slice may have more entries than a long counts. */
  NdArray reshape(long[] lengths) {
    if (Dims.size(dims) < Long.MAX_VALUE) {
      return of(moved(lengths, index -> Dims.index(lengths, Dims.position(dims, index))), absent);
    }
    int unit = Arrays.mismatch(dims, lengths);
    if (unit < 0 || dims[unit] != 1 || !Arrays.equals(Dims.without(dims, unit), lengths)) {
      throw new BadInputException(
          "A %s tensor is too large to be reshaped: take slices.", Text.dims(dims));
    }
    return of(moved(lengths, index -> Dims.without(index, unit)), absent);
  }

  NdArray box(long[] from, long[] lengths) {
    return part(lengths, (mode, index) -> index - (int) from[mode]);
  }

  /**
   * Returns a part with these lengths, which is sparse where that pays.
   *
   * @param move gives the new index for a mode and an index, or one outside the part
   */
  public NdArray part(long[] lengths, IntBinaryOperator move) {
    return denseIfBetter(
        of(
            moved(
                lengths,
                index -> {
                  Arrays.setAll(index, mode -> move.applyAsInt(mode, (int) index[mode]));
                  return index;
                }),
            absent));
  }

  /** Gives the stored entries new indices, and drops those that fall outside the new lengths. */
  private EntryList moved(long[] lengths, UnaryOperator<long[]> move) {
    int[] kept =
        IntStream.range(0, entries.count())
            .filter(at -> Dims.isInside(lengths, move.apply(index(at))))
            .toArray();
    EntryList list = new EntryList(lengths, kept.length);
    for (int at : kept) {
      list.add(move.apply(index(at)), entries.value(at));
    }
    return list;
  }

  @Override
  public ElementType type() {
    return ElementType.FLOAT64;
  }

  @Override
  public void read(long first, long stride, Matrix into) {
    for (int row = 0; row < into.rows(); row++) {
      for (int column = 0; column < into.columns(); column++) {
        into.set(row, column, absent);
      }
      long start = first + row * stride;
      for (int at = entries.firstFrom(Dims.index(dims, start));
          at < entries.count() && entries.position(at, 0) < start + into.columns();
          at++) {
        into.set(row, (int) (entries.position(at, 0) - start), entries.value(at));
      }
    }
  }

  @Override
  public synchronized void close() {
    entries.close();
    reordered.values().forEach(EntryList::close);
  }
}
