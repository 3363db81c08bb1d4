package io.github.coreshape.tensor;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Makes sparse tensors, and does from their stored entries what {@link Entries} does by a pass over
 * all. It also decides when a tensor is sparse, and when one is too large for such a pass.
 */
public final class Sparse {
  /** Where over one entry in this many is given, BLAS on the dense tensor is the faster fit. */
  private static final int DENSEST = 16;

  /** A tensor that is being filled, in any order. Values for the same position are added up. */
  public static final class Builder {
    private final long[] dims;
    private final long room;
    private final EntryList entries;

    /** Starts a tensor of which up to {@code room} entries are given. */
    public Builder(long[] dims, long room) {
      this.dims = dims;
      this.room = room;
      entries = new EntryList(room);
    }

    /** Adds a value at a row-major position. */
    public void add(long position, double value) {
      Objects.checkIndex(entries.count(), room);
      entries.add(position, value);
    }

    /** Returns the sparse tensor whose other entries are {@code absent}: 0 or NaN. */
    public Tensor build(double absent) {
      return of(entries.sorted(Dims.size(dims)), absent, dims);
    }
  }

  private Sparse() {}

  /** Tells whether a tensor of which so many entries are given is better kept sparse. */
  public static boolean pays(long given, long[] dims) {
    long size = Dims.size(dims);
    return given <= size / DENSEST
        || (given < size / 2 && !Memory.fits((double) size * Double.BYTES));
  }

  private static Tensor of(EntryList sorted, double absent, long[] dims) {
    return new Tensor(new SparseStorage(sorted, absent), 0, false, dims, null);
  }

  static Tensor of(int[][] indices, double[] values, long[] dims) {
    Dims.size(dims);
    if (indices.length != dims.length
        || Arrays.stream(indices).anyMatch(ofMode -> ofMode.length != values.length)) {
      throw new BadInputException(
          "A %s tensor with %d values takes %d arrays of indices, one for each mode and each with %d"
              + " of them.",
          Text.dims(dims), values.length, dims.length, values.length);
    }
    Builder builder = new Builder(dims, values.length);
    long[] index = new long[dims.length];
    for (int at = 0; at < values.length; at++) {
      for (int mode = 0; mode < dims.length; mode++) {
        index[mode] = indices[mode][at];
      }
      Dims.checkIndex(dims, index);
      builder.add(Dims.position(dims, index), values[at]);
    }
    return denseIfBetter(builder.build(0));
  }

  private static Tensor denseIfBetter(Tensor x) {
    if (pays(x.storedEntries(), x.dims())) {
      return x;
    }
    try (x) {
      return x.copy();
    }
  }

  static SparseStorage storage(Tensor x) {
    return (SparseStorage) x.storage;
  }

  /** Tells whether X is sparse, and its absent entries are zeros, which products may skip. */
  static boolean skipsZeros(Tensor x) {
    return x.isSparse() && absent(x) == 0;
  }

  /**
   * Returns the RRE of X̂ = G ×ₙ Uₙ from ‖X − X̂‖² = ‖X‖² − 2 ⟨X ×ₙ Uₙᵀ, G⟩ + ⟨G ×ₙ UₙᵀUₙ, G⟩, in
   * which all is small but X. The difference has about 15 digits after the point.
   */
  public static double rre(Tensor x, Tensor core, Map<Integer, Tensor> factors) {
    x.checkFinite();
    if (x.norm() == 0) {
      return core.norm() == 0 ? 0 : Double.POSITIVE_INFINITY;
    }
    try (Temporaries made = new Temporaries()) {
      Map<Integer, Tensor> grams = new HashMap<>();
      factors.forEach(
          (mode, u) -> grams.put(mode, made.add(ModeProducts.project(u, Map.of(0, u)))));
      // G/‖X‖ keeps the squares of extreme values in range.
      Tensor scaled = made.add(core.copy());
      Matrix row = scaled.viewAs(1, scaled.size()).matrix();
      Blas.copy(row, 1 / x.norm(), row);
      double across = made.add(ModeProducts.project(x, factors)).inner(scaled) / x.norm();
      return Math.max(
          0, 1 - 2 * across + made.add(ModeProducts.expand(scaled, grams)).inner(scaled));
    }
  }

  /** Returns the numbers that list X: a value and its indices for each stored entry. */
  public static long numbers(Tensor x) {
    return x.storedEntries() * (x.order() + 1);
  }

  /** Tells whether X is sparse, and would not fit in memory if it were dense. */
  public static boolean isVast(Tensor x) {
    return x.isSparse() && (double) x.size() * Double.BYTES > (double) Memory.limit();
  }

  /** Refuses work on every entry of a vast tensor. {@code what} opens the sentence. */
  public static void requireEveryEntry(Tensor x, String what) {
    if (isVast(x)) {
      throw new BadInputException(
          "%s needs every entry, and made dense the sparse %s tensor would take %s, over the %s"
              + " allowed: keep to a plain Tucker fit, or take a part of the tensor.",
          what,
          Text.dims(x.columnMajor ? Dims.reversed(x.dims()) : x.dims()),
          Text.bytes((double) x.size() * Double.BYTES),
          Text.bytes((double) Memory.limit()));
    }
  }

  /** Returns a dense copy with the same name and labels, for work that {@code what} names. */
  public static Tensor dense(Tensor x, String what) {
    requireEveryEntry(x, what);
    return x.copy().withLabels(x.labels()).withName(x.name());
  }

  /** Views the stored values, and after them that of the absent entries. Do not close it. */
  public static Tensor values(Tensor x) {
    return storage(x).values;
  }

  /** Returns the value of the absent entries. */
  public static double absent(Tensor x) {
    return storage(x).absent;
  }

  /** Returns a new sparse tensor with other {@link #values}, of which the last is 0 or NaN. */
  public static Tensor withValues(Tensor x, Tensor values) {
    EntryList old = storage(x).entries;
    EntryList entries = new EntryList(old.count());
    Entries.forEach(
        values,
        (first, run, count) -> {
          for (int i = 0; i < count && first + i < old.count(); i++) {
            entries.add(old.position((int) first + i), run[i]);
          }
        });
    SparseStorage storage = new SparseStorage(entries, values.get(old.count()));
    return new Tensor(storage, 0, x.columnMajor, x.dims(), null).withLabelsOf(x);
  }

  /** Returns the positions of the stored entries, rising. */
  public static LongStream positions(Tensor x) {
    EntryList entries = storage(x).entries;
    return IntStream.range(0, entries.count()).mapToLong(entries::position);
  }

  /** Hands over the stored entries one by one, by rising position. */
  static void forEach(Tensor x, Entries.Visitor visitor) {
    EntryList entries = storage(x).entries;
    double[] value = new double[1];
    for (int at = 0; at < entries.count(); at++) {
      value[0] = entries.value(at);
      visitor.visit(entries.position(at), value, 1);
    }
  }

  /** Returns the position of the first absent entry. */
  static long firstAbsent(Tensor x) {
    EntryList entries = storage(x).entries;
    return IntStream.range(0, entries.count())
        .filter(at -> entries.position(at) != at)
        .findFirst()
        .orElse(entries.count());
  }

  /** Returns ⟨X, Y⟩ for a sparse X, and a Y that is stored in the same order. */
  static double inner(Tensor x, Tensor y) {
    // As in the dense sum, 0 times NaN or infinity is NaN.
    double[] sum = {absent(x) + (Double.isFinite(y.norm()) ? 0 : Double.NaN)};
    try (Matrix other = Matrix.empty(1, 1)) {
      forEach(
          x,
          (position, value, one) -> {
            y.storage.read(y.offset + position, 1, other);
            sum[0] += value[0] * other.get(0, 0);
          });
    }
    return sum[0];
  }

  /** Does what {@link Entries#permute} does. */
  static Tensor permute(Tensor x, int[] order) {
    return of(storage(x).permuted(x.dims(), order), absent(x), Dims.select(x.dims(), order));
  }

  /** Does what {@link Entries#range} does. The result is sparse where that pays. */
  static Tensor range(Tensor x, int mode, long from, long count) {
    long[] dims = x.dims();
    dims[mode] = count;
    long run = Unfolding.of(x, mode, 1).run();
    long slice = run * x.dim(mode);
    return moved(
        x,
        dims,
        position -> {
          long inRange = position % slice - from * run;
          return inRange < 0 || inRange >= count * run
              ? -1
              : position / slice * count * run + inRange;
        });
  }

  /** Returns the part of a row-major X that has, for each mode, some rising indices. */
  public static Tensor keeping(Tensor x, int[][] kept) {
    long[] dims = Arrays.stream(kept).mapToLong(indices -> indices.length).toArray();
    return moved(
        x,
        dims,
        position -> {
          long[] index = Dims.index(x.dims(), position);
          Arrays.setAll(index, mode -> Arrays.binarySearch(kept[mode], (int) index[mode]));
          return Arrays.stream(index).anyMatch(i -> i < 0) ? -1 : Dims.position(dims, index);
        });
  }

  /** Gives the stored entries new positions, and drops those that get −1. */
  private static Tensor moved(Tensor x, long[] dims, LongUnaryOperator move) {
    EntryList all = storage(x).entries;
    Builder part = new Builder(dims, positions(x).map(move).filter(to -> to >= 0).count());
    for (int at = 0; at < all.count(); at++) {
      long to = move.applyAsLong(all.position(at));
      if (to >= 0) {
        part.add(to, all.value(at));
      }
    }
    return denseIfBetter(part.build(absent(x)));
  }
}
