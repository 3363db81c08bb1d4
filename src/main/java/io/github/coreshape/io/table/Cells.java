package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.Text;
import io.github.coreshape.io.file.Hints.Aggregate;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.tensor.Dims;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.TensorBuilder;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A dense tensor that is filled from rows of indices and a value, in any order. */
final class Cells {
  private final Sheet sheet;
  private final long[] dims;
  private final @Nullable Aggregate aggregate;
  private final TensorBuilder values;
  private final @Nullable TensorBuilder counts;

  /** One bit for each cell: whether a row has named it. */
  private final long[] named;

  /** Starts with all cells absent, or refuses with the size if they would not fit. */
  Cells(Sheet sheet, long[] dims) {
    this.sheet = sheet;
    this.dims = dims;
    aggregate = sheet.options().aggregate;
    checkFits(sheet, dims);
    values = new TensorBuilder(ElementType.FLOAT64, false, dims);
    counts =
        aggregate == Aggregate.MEAN ? new TensorBuilder(ElementType.FLOAT64, false, dims) : null;
    named = new long[Math.toIntExact(Dims.size(dims) / Long.SIZE + 1)];
  }

  static void checkFits(Sheet sheet, long[] dims) {
    double size = Arrays.stream(dims).asDoubleStream().reduce(1, (a, b) -> a * b);
    Memory.require(
        size * Double.BYTES, "Made dense, the " + Text.dims(dims) + " tensor in " + sheet.name());
  }

  /** Adds a row's value. {@code cell} words the index, should it be a duplicate. */
  void add(SheetRow row, long[] index, double given, Supplier<String> cell) {
    boolean marked =
        aggregate != null && sheet.options().missingValues.stream().anyMatch(mark -> mark == given);
    double value = marked ? Double.NaN : given;
    long position = 0;
    for (int mode = 0; mode < dims.length; mode++) {
      position = position * dims[mode] + index[mode];
    }
    boolean again = isNamed(position);
    if (again && aggregate == null) {
      throw new BadInputException(
          "%s gives the cell %s a second time: remove the duplicate, or join them with --aggregate"
              + " sum or --aggregate mean.",
          sheet.at(row), cell.get());
    }
    named[(int) (position / Long.SIZE)] |= 1L << (position % Long.SIZE);
    if (counts != null && !Double.isNaN(value)) {
      counts.set(position, counts.get(position) + 1);
    }
    if (!again || Double.isNaN(values.get(position))) {
      values.set(position, value);
    } else if (!Double.isNaN(value)) {
      values.set(position, joined(position, value));
    }
  }

  private double joined(long position, double value) {
    double earlier = values.get(position);
    return switch (Objects.requireNonNull(aggregate)) {
      case SUM -> earlier + value;
      case MEAN -> earlier + (value - earlier) / Objects.requireNonNull(counts).get(position);
      case MIN -> Math.min(earlier, value);
      case MAX -> Math.max(earlier, value);
      case FIRST -> earlier;
      case LAST -> value;
    };
  }

  private boolean isNamed(long position) {
    return (named[(int) (position / Long.SIZE)] >>> (position % Long.SIZE) & 1) != 0;
  }

  /** Returns the tensor, with {@code absent} in each cell that no row named. */
  Tensor build(double absent) {
    if (counts != null) {
      counts.build().close();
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
