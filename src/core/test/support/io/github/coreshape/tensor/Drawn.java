package io.github.coreshape.tensor;

import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.EntryList;
import io.github.coreshape.storage.SparseStorage;
import io.github.coreshape.tucker.Tucker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Random cases and plain rebuilds that the tests of several modules share. */
public final class Drawn {
  private Drawn() {}

  public static Shape anyShape(Random random, long[] dims) {
    return Shape.of(Arrays.stream(dims).mapToInt(dim -> 1 + random.nextInt((int) dim)).toArray());
  }

  /** Multiplies the core by the factors, entry by entry. */
  public static Plain rebuild(Tucker tucker) {
    Plain x = Plain.of(tucker.core());
    for (int mode = 0; mode < x.dims.length; mode++) {
      x = tucker.isWhole(mode) ? x : x.times(mode, Plain.of(tucker.factor(mode)));
    }
    return x;
  }

  /** Returns a tensor in which about a share of the entries are not 0. */
  public static Plain scattered(Random random, double share, long... dims) {
    return Plain.of(dims, index -> random.nextDouble() < share ? random.nextInt(1, 9) : 0);
  }

  /** Stores the entries that are not 0, in a shuffled order, however many they are. */
  public static Tensor sparse(Plain x) {
    List<Integer> given =
        new ArrayList<>(
            IntStream.range(0, x.values.length).filter(i -> x.values[i] != 0).boxed().toList());
    Collections.shuffle(given, new Random(1));
    EntryList entries = new EntryList(x.dims, given.size());
    given.forEach(position -> entries.add(Dims.index(x.dims, position), x.values[position]));
    return Tensor.of(SparseStorage.of(entries, 0));
  }
}
