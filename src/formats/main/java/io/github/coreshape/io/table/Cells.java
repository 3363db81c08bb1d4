package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.ReadOptions.Aggregate;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Ledger;
import io.github.coreshape.multilinear.Sparse;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.SparseStorage;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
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
  private final TensorBuilder values;
  private final @Nullable TensorBuilder counts;

  private final long slots;

  /** The position of the cell in each slot of the hash table, if there is one. */
  private final @Nullable Block positions;

  /** One bit for each slot: whether a row has named its cell. */
  private final long[] named;

  private long used;

  /** Starts with all cells absent, or refuses with the size if they would not fit. */
  Cells(Sheet sheet, long[] dims, long rows) {
    this.sheet = sheet;
    this.dims = dims;
    aggregate = sheet.options().aggregate();
    boolean sparse = SparseStorage.pays(rows, dims);
    if (!sparse) {
      checkFits(sheet, dims);
    }
    slots = sparse ? (long) (SLOTS * (double) rows) + 2 : Dims.size(dims);
    positions = sparse ? Block.doubles(slots) : null;
    Supplier<TensorBuilder> zeros =
        () ->
            sparse
                ? TensorBuilder.scratch(slots)
                : new TensorBuilder(ElementType.FLOAT64, false, dims);
    values = zeros.get();
    counts = aggregate == Aggregate.MEAN ? zeros.get() : null;
    named = new long[Math.toIntExact(slots / Long.SIZE + 1)];
  }

  static void checkFits(Sheet sheet, long[] dims) {
    double size = Arrays.stream(dims).asDoubleStream().reduce(1, (a, b) -> a * b);
    Ledger.require(
        size * Double.BYTES, "Made dense, the " + Text.dims(dims) + " tensor in " + sheet.name());
  }

  /** Adds a row's value. {@code cell} words the index, should it be a duplicate. */
  void add(SheetRow row, long[] index, double given, Supplier<String> cell) {
    boolean marked =
        aggregate != null
            && sheet.options().missingValues().stream().anyMatch(mark -> mark == given);
    double value = aggregate == Aggregate.COUNT ? 1 : marked ? Double.NaN : given;
    long position = 0;
    for (int mode = 0; mode < dims.length; mode++) {
      position = position * dims[mode] + index[mode];
    }
    long slot = slot(position);
    boolean again = isNamed(slot);
    if (again && aggregate == null) {
      throw new BadInputException(
          "%s gives the cell %s a second time: remove the duplicate, or join them with --aggregate"
              + " sum or --aggregate mean.",
          sheet.at(row), cell.get());
    }
    named[(int) (slot / Long.SIZE)] |= 1L << (slot % Long.SIZE);
    used += again ? 0 : 1;
    if (counts != null && !Double.isNaN(value)) {
      counts.set(slot, counts.get(slot) + 1);
    }
    if (!again || Double.isNaN(values.get(slot))) {
      values.set(slot, value);
    } else if (!Double.isNaN(value)) {
      values.set(slot, joined(slot, value));
    }
  }

  private long slot(long position) {
    if (positions == null) {
      return position;
    } else if (used == slots) {
      throw sheet.changed();
    }
    // Steps of the golden ratio spread regular positions evenly (Fibonacci hashing).
    long slot = Math.multiplyHigh((position * 0x9E3779B97F4A7C15L) >>> 1, 2 * slots);
    while (isNamed(slot) && positions.getLong(slot) != position) {
      slot = (slot + 1) % slots;
    }
    positions.setLong(slot, position);
    return slot;
  }

  private double joined(long slot, double value) {
    double earlier = values.get(slot);
    return switch (Objects.requireNonNull(aggregate)) {
      case SUM, COUNT -> earlier + value;
      case MEAN -> earlier + (value - earlier) / Objects.requireNonNull(counts).get(slot);
      case MIN -> Math.min(earlier, value);
      case MAX -> Math.max(earlier, value);
      case FIRST -> earlier;
      case LAST -> value;
    };
  }

  private boolean isNamed(long slot) {
    return (named[(int) (slot / Long.SIZE)] >>> (slot % Long.SIZE) & 1) != 0;
  }

  /** Returns the tensor, with {@code absent} in each cell that no row named. */
  Tensor build(double absent) {
    if (counts != null) {
      counts.build().close();
    }
    if (positions != null) {
      Sparse.Builder sparse = new Sparse.Builder(dims, used);
      LongStream.range(0, slots)
          .filter(this::isNamed)
          .forEach(slot -> sparse.add(positions.getLong(slot), values.get(slot)));
      positions.close();
      values.build().close();
      return sparse.build(absent);
    }
    long size = absent == 0 ? 0 : Dims.size(dims);
    for (long position = 0; position < size; position++) {
      if (!isNamed(position)) {
        values.set(position, absent);
      }
      if (position % (1 << 20) == 0) {
        Progress.check();
      }
    }
    return values.build();
  }
}
