package io.github.coreshape.fit.tucker;

import io.github.coreshape.io.stream.EntryCursor;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.EntryList;
import io.github.coreshape.storage.SparseStorage;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A tensor without its empty slices. A best factor is 0 in their rows, and no singular value
 * depends on them. So a sparse tensor is fitted at a cost that follows its entries, however long
 * its modes.
 *
 * @param kept for each mode that is shortened, the indices that stay, rising
 */
record OccupiedSlices(Tensor whole, Tensor tensor, Map<Integer, int[]> kept)
    implements AutoCloseable {
  /** A mode is shortened if under this share of it stays, as that takes a copy of the entries. */
  private static final double WORTH_A_COPY = 0.75;

  /** Keeps every slice. */
  static OccupiedSlices all(Tensor x) {
    return new OccupiedSlices(x, x, Map.of());
  }

  /** Keeps at least so many slices of each mode, empty or not. */
  static OccupiedSlices of(Tensor x, int[] least) {
    if (x.storedEntries() == x.size()) {
      return all(x);
    }
    x.checkFinite();
    BitSet[] used = Stream.generate(BitSet::new).limit(x.order()).toArray(BitSet[]::new);
    EntryCursor.forEachStored(
        Tensors.array(x),
        (index, value) ->
            IntStream.range(0, used.length).forEach(n -> used[n].set((int) index[n])));
    Map<Integer, int[]> kept = new HashMap<>();
    long[] dims = x.dims();
    for (int mode = 0; mode < dims.length; mode++) {
      if (used[mode].cardinality() < least[mode]) {
        used[mode].set(0, least[mode]);
      }
      if (used[mode].cardinality() < WORTH_A_COPY * dims[mode]) {
        kept.put(mode, used[mode].stream().toArray());
        dims[mode] = used[mode].cardinality();
      }
    }
    if (kept.isEmpty()) {
      return all(x);
    }
    EntryList part = new EntryList(dims, x.storedEntries());
    EntryCursor.forEachStored(
        Tensors.array(x),
        (index, value) -> {
          kept.forEach((mode, stay) -> index[mode] = Arrays.binarySearch(stay, (int) index[mode]));
          part.add(index, value);
        });
    return new OccupiedSlices(x, Tensor.of(SparseStorage.of(part, 0)), kept);
  }

  /** Returns a decomposition of the shortened tensor as one of the whole. */
  Tucker widened(Tucker tucker) {
    Map<Integer, Tensor> factors = new HashMap<>(tucker.factors());
    kept.forEach(
        (mode, stay) -> {
          Matrix rows = Tensors.matrix(tucker.factor(mode));
          TensorBuilder factor = TensorBuilder.scratch(whole.dim(mode), rows.columns());
          double[][] values = rows.toArray();
          for (int row = 0; row < stay.length; row++) {
            factor.put((long) stay[row] * rows.columns(), values[row], rows.columns());
          }
          factors.put(mode, factor.build());
        });
    return new Tucker(tucker.core(), factors);
  }

  @Override
  public void close() {
    if (!kept.isEmpty()) {
      tensor.close();
    }
  }
}
