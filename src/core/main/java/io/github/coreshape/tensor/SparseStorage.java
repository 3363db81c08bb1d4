package io.github.coreshape.tensor;

import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.linalg.Matrix;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Some entries, sorted by position, and one value for all the others: 0, or NaN where a table does
 * not say what an absent row means. It reads like any storage, so all code is right on it. Only the
 * products, and what {@link Sparse} lists, are also quick.
 */
final class SparseStorage implements Storage {
  private record Order(List<Long> dims, List<Integer> modes) {}

  final EntryList entries;
  final double absent;

  /** The stored values, and after them that of the absent entries. */
  final Tensor values;

  private final Map<Order, EntryList> reordered = new HashMap<>();

  SparseStorage(EntryList entries, double absent) {
    this.entries = entries;
    this.absent = absent;
    values = entries.valuesAnd(absent);
  }

  /** Returns new entries: those of the tensor whose mode n is this one's mode order[n]. */
  EntryList permuted(long[] dims, int[] order) {
    long[] steps = Dims.steps(dims, order);
    EntryList moved = new EntryList(entries.count());
    for (int at = 0; at < entries.count(); at++) {
      long rest = entries.position(at);
      long position = 0;
      for (int mode = dims.length - 1; mode > 0; mode--) {
        position += rest % dims[mode] * steps[mode];
        rest /= dims[mode];
      }
      moved.add(position + rest * steps[0], entries.value(at));
    }
    return moved.sorted(Dims.size(dims));
  }

  /**
   * Does the same, but keeps the result for later products. They ask for one order for each mode.
   */
  synchronized EntryList inOrder(long[] dims, int[] order) {
    if (IntStream.range(0, order.length).allMatch(n -> order[n] == n)) {
      return entries;
    }
    return reordered.computeIfAbsent(
        new Order(Arrays.stream(dims).boxed().toList(), Arrays.stream(order).boxed().toList()),
        unused -> permuted(dims, order));
  }

  @Override
  public ElementType type() {
    return ElementType.FLOAT64;
  }

  @Override
  public @Nullable Block doubles() {
    return null;
  }

  @Override
  public void read(long first, long stride, Matrix into) {
    for (int row = 0; row < into.rows(); row++) {
      for (int column = 0; column < into.columns(); column++) {
        into.set(row, column, absent);
      }
      long start = first + row * stride;
      for (int at = entries.firstFrom(start);
          at < entries.count() && entries.position(at) < start + into.columns();
          at++) {
        into.set(row, (int) (entries.position(at) - start), entries.value(at));
      }
    }
  }

  @Override
  public synchronized void close() {
    entries.close();
    reordered.values().forEach(EntryList::close);
  }
}
