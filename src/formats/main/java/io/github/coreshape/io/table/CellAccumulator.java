package io.github.coreshape.io.table;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.io.ReadOptions;
import io.github.coreshape.io.ReadOptions.Aggregate;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.linalg.ElementType;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.EntryList;
import io.github.coreshape.storage.NdArray;
import io.github.coreshape.storage.SparseStorage;
import io.github.coreshape.tensor.Tensor;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;

/**
 * Makes a tensor of entries that come in any order, and joins those of one cell as the options say.
 * The tensor is sparse where few cells have an entry.
 *
 * @param entries hands a visitor each index with its value, as often as it is asked
 * @param repeated gives the refusal of a cell with several entries, if nothing says how to join
 *     them
 */
record CellAccumulator(
    ReadOptions options,
    Consumer<ObjDoubleConsumer<long[]>> entries,
    Function<long[], BadInputException> repeated) {
  /** Returns the tensor of so many entries, with {@code absent} in each cell that has none. */
  Tensor build(long[] dims, long count, double absent) {
    if (!SparseStorage.pays(count, dims)) {
      NdArray x = NdArray.zeros(ElementType.FLOAT64, false, dims);
      LongStream.range(0, x.size()).forEach(cell -> x.block().set(cell, absent));
      join(x, index -> Dims.position(dims, index));
      return Tensor.of(x);
    }
    Aggregate aggregate = options.choice(Aggregate.class);
    EntryList list = new EntryList(dims, count);
    entries.accept((index, value) -> list.add(index, aggregate == Aggregate.COUNT ? 1 : value));
    NdArray x = SparseStorage.of(list, absent); // It adds up the entries of a cell.
    if (aggregate == null ? x.storedEntries() < count : aggregate != Aggregate.COUNT) {
      join(x.sparse().values(), x.sparse()::place);
    }
    return Tensor.of(x);
  }

  /** Writes each entry to its place among the cells. A missing value gives way to any other. */
  private void join(NdArray cells, ToLongFunction<long[]> places) {
    Aggregate aggregate = options.choice(Aggregate.class);
    List<Double> marks = aggregate == null ? List.of() : options.missingValues();
    // Only a mean needs counts. For all else, a bit tells whether a cell has had an entry.
    long[] named = new long[Math.toIntExact(cells.size() / Long.SIZE + 1)];
    try (Block counts = Block.zeros(aggregate == Aggregate.MEAN ? cells.size() : 1)) {
      entries.accept(
          (index, given) -> {
            long at = places.applyAsLong(index);
            boolean again = (named[(int) (at / Long.SIZE)] & (1L << at)) != 0;
            named[(int) (at / Long.SIZE)] |= 1L << at;
            double unmarked = !marks.isEmpty() && marks.contains(given) ? Double.NaN : given;
            double value = aggregate == Aggregate.COUNT ? 1 : unmarked;
            if (aggregate == Aggregate.MEAN && !Double.isNaN(value)) {
              counts.set(at, counts.get(at) + 1);
            }
            if (again && aggregate == null) {
              throw repeated.apply(index);
            } else if (aggregate == null || !again || Double.isNaN(cells.block().get(at))) {
              cells.block().set(at, value);
            } else if (!Double.isNaN(value)) {
              double earlier = cells.block().get(at);
              double joined =
                  switch (aggregate) {
                    case SUM, COUNT -> earlier + value;
                    case MEAN -> earlier + (value - earlier) / counts.get(at);
                    case MIN -> Math.min(earlier, value);
                    case MAX -> Math.max(earlier, value);
                    case FIRST -> earlier;
                    case LAST -> value;
                  };
              cells.block().set(at, joined);
            }
          });
    }
  }
}
