package io.github.coreshape.io.table;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions.Aggregate;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.Sparse;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.SparseStorage;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A tensor that is filled from rows of indices and a value, in any order. Each cell has a slot: its
 * position, or where few cells have a row, a place in a hash table, and the tensor is then sparse.
 */
final class Cells {
  /** The hash table has this many slots for each row, so that a search ends after about two. */
  private static final double SLOTS = 1.5;

  private final Sheet sheet;
  private final long[] dims;
  private final @Nullable Aggregate aggregate;
  private final List<Double> marks;
  private final long slots;
  private final Block values;
  private final Block counts;

  /** The index of the cell in each slot of the hash table, if there is one. */
  private final @Nullable Block indices;

  /** One bit for each slot: whether a row has named its cell. */
  private final long[] named;

  private long used;

  /** Starts with all cells absent, or refuses with the size if they would not fit. */
  Cells(Sheet sheet, long[] dims, long rows) {
    this.sheet = sheet;
    this.dims = dims;
    aggregate = sheet.options().aggregate();
    marks = aggregate == null ? List.of() : sheet.options().missingValues();
    boolean sparse = SparseStorage.pays(rows, dims);
    slots = sparse ? (long) (SLOTS * (double) rows) + 2 : Dims.size(dims);
    Ledger.require(
        (double) slots * Double.BYTES, "The " + Text.dims(dims) + " tensor in " + sheet.name());
    indices = sparse ? Block.doubles(slots * dims.length / 2 + 1) : null;
    values = Block.data(ElementType.FLOAT64, slots);
    counts = Block.zeros(aggregate == Aggregate.MEAN ? slots : 1);
    named = new long[Math.toIntExact(slots / Long.SIZE + 1)];
  }

  /** Adds a value, unless its cell has one and nothing says how to join them. Tells which. */
  boolean add(long[] index, double given) {
    double value =
        aggregate == Aggregate.COUNT
            ? 1
            : !marks.isEmpty() && marks.contains(given) ? Double.NaN : given;
    long slot = slot(index);
    boolean again = isNamed(slot);
    named[(int) (slot / Long.SIZE)] |= 1L << (slot % Long.SIZE);
    used += again ? 0 : 1;
    if (aggregate == Aggregate.MEAN && !Double.isNaN(value)) {
      counts.set(slot, counts.get(slot) + 1);
    }
    if (!again || Double.isNaN(values.get(slot))) {
      values.set(slot, value);
    } else if (aggregate != null && !Double.isNaN(value)) {
      double earlier = values.get(slot);
      values.set(
          slot,
          switch (aggregate) {
            case SUM, COUNT -> earlier + value;
            case MEAN -> earlier + (value - earlier) / counts.get(slot);
            case MIN -> Math.min(earlier, value);
            case MAX -> Math.max(earlier, value);
            case FIRST -> earlier;
            case LAST -> value;
          });
    }
    return !again || aggregate != null;
  }

  private long slot(long[] index) {
    long position = 0;
    for (int mode = 0; mode < dims.length; mode++) {
      // In the hash table, steps of the golden ratio spread regular indices evenly.
      position =
          indices == null
              ? position * dims[mode] + index[mode]
              : (position + index[mode]) * 0x9E3779B97F4A7C15L;
    }
    if (indices == null) {
      return position;
    } else if (used == slots) {
      throw sheet.changed();
    }
    long slot = Math.multiplyHigh(position >>> 1, 2 * slots);
    while (isNamed(slot) && !Arrays.equals(index(indices, slot), index)) {
      slot = (slot + 1) % slots;
    }
    for (int mode = 0; mode < dims.length; mode++) {
      indices.setInt(slot * dims.length + mode, (int) index[mode]);
    }
    return slot;
  }

  private long[] index(Block table, long slot) {
    long[] index = new long[dims.length];
    Arrays.setAll(index, mode -> table.getInt(slot * dims.length + mode));
    return index;
  }

  private boolean isNamed(long slot) {
    return (named[(int) (slot / Long.SIZE)] >>> (slot % Long.SIZE) & 1) != 0;
  }

  /** Returns the tensor, with {@code absent} in each cell that no row named. */
  Tensor build(double absent) {
    counts.close();
    if (indices == null) {
      LongStream.range(0, slots)
          .filter(slot -> !isNamed(slot))
          .forEach(slot -> values.set(slot, absent));
      return Tensor.of(NdArray.owning(values, dims));
    }
    try (indices;
        values) {
      Sparse.Builder sparse = new Sparse.Builder(dims, used);
      LongStream.range(0, slots)
          .filter(this::isNamed)
          .forEach(slot -> sparse.add(index(indices, slot), values.get(slot)));
      return sparse.build(absent);
    }
  }
}
