package io.github.coreshape.io.table;

import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions.Aggregate;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.EntryList;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.SparseStorage;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A tensor that is filled from rows of indices and a value, in any order. Each cell has a slot: its
 * position or, where few cells have a row, the next free one, and the tensor is then sparse.
 */
final class CellAccumulator {

  private final Sheet sheet;
  private final long[] dims;
  private final @Nullable Aggregate aggregate;
  private final List<Double> marks;
  private final long slots;
  private final Block values;
  private final Block counts;

  private final boolean sparse;

  /** Of a sparse tensor, the index in each slot. */
  private final Block indices;

  /** Of a sparse tensor, a hash table of two places to a row, each with 1 + a slot or with 0. */
  private final Block hashed;

  /** One bit for each slot: whether a row has named its cell. */
  private final long[] named;

  private long used;

  /** Starts with all cells absent, or refuses with the size if they would not fit. */
  CellAccumulator(Sheet sheet, long[] dims, long rows) {
    this.sheet = sheet;
    this.dims = dims;
    aggregate = sheet.options().aggregate();
    marks = aggregate == null ? List.of() : sheet.options().missingValues();
    sparse = SparseStorage.pays(rows, dims);
    slots = sparse ? rows + 1 : Dims.size(dims);
    Ledger.require(
        (double) slots * Double.BYTES, "The " + Text.dims(dims) + " tensor in " + sheet.name());
    indices = Block.doubles(sparse ? slots * dims.length / 2 + 1 : 1);
    hashed = Block.zeros(sparse ? slots : 1);
    values = Block.data(ElementType.FLOAT64, slots);
    counts = Block.zeros(aggregate == Aggregate.MEAN ? slots : 1);
    named = new long[Math.toIntExact(slots / Long.SIZE + 1)];
  }

  /** Adds a value, unless its cell has one and nothing says how to join them. Tells which. */
  boolean add(long[] index, double given) {
    double unmarked = !marks.isEmpty() && marks.contains(given) ? Double.NaN : given;
    double value = aggregate == Aggregate.COUNT ? 1 : unmarked;
    long slot = sparse ? hashedSlot(index) : Dims.position(dims, index);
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
      double joined =
          switch (aggregate) {
            case SUM, COUNT -> earlier + value;
            case MEAN -> earlier + (value - earlier) / counts.get(slot);
            case MIN -> Math.min(earlier, value);
            case MAX -> Math.max(earlier, value);
            case FIRST -> earlier;
            case LAST -> value;
          };
      values.set(slot, joined);
    }
    return !again || aggregate != null;
  }

  private long hashedSlot(long[] index) {
    if (used == slots) {
      throw sheet.changed();
    }
    long hash = 0;
    for (int mode = 0; mode < dims.length; mode++) {
      hash = (hash + index[mode]) * 0x9E3779B97F4A7C15L; // The golden ratio spreads them evenly.
      indices.setInt(used * dims.length + mode, (int) index[mode]);
    }
    long place = Math.multiplyHigh(hash >>> 1, 4 * slots);
    for (; hashed.getInt(place) > 0; place = (place + 1) % (2 * slots)) {
      if (Arrays.equals(index(hashed.getInt(place) - 1L), index)) {
        return hashed.getInt(place) - 1L;
      }
    }
    hashed.setInt(place, Math.toIntExact(used + 1));
    return used;
  }

  private long[] index(long slot) {
    long[] index = new long[dims.length];
    Arrays.setAll(index, mode -> indices.getInt(slot * dims.length + mode));
    return index;
  }

  private boolean isNamed(long slot) {
    return (named[(int) (slot / Long.SIZE)] >>> (slot % Long.SIZE) & 1) != 0;
  }

  /** Returns the tensor, with {@code absent} in each cell that no row named. */
  Tensor build(double absent) {
    counts.close();
    hashed.close();
    if (!sparse) {
      LongStream.range(0, slots)
          .filter(slot -> !isNamed(slot))
          .forEach(slot -> values.set(slot, absent));
      return Tensor.of(NdArray.owning(values, dims));
    }
    try (indices;
        values) {
      EntryList entries = new EntryList(dims, used);
      LongStream.range(0, used).forEach(slot -> entries.add(index(slot), values.get(slot)));
      return Tensor.of(SparseStorage.of(entries, absent));
    }
  }
}
