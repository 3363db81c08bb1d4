package io.github.coreshape.io.stream;

import io.github.coreshape.storage.NdArray;
import java.util.function.ObjDoubleConsumer;

/** Follows a dense pass over an array, and tells the index of each entry in the stored order. */
public final class EntryCursor {
  private final long[] dims;
  private final long[] index;
  private final int fastest;
  private final int slower;

  /** Starts before the first entry. */
  public EntryCursor(NdArray x) {
    dims = x.dims();
    index = new long[dims.length];
    fastest = x.isRowMajor() ? dims.length - 1 : 0;
    slower = x.isRowMajor() ? -1 : 1;
    index[fastest] = -1;
  }

  /** Returns the next index, in an array that is reused. */
  public long[] next() {
    for (int mode = fastest; ++index[mode] == dims[mode]; mode += slower) {
      index[mode] = 0;
    }
    return index;
  }

  /** Hands over each stored entry with its index. Those that a sparse array lacks are skipped. */
  public static void forEachStored(NdArray x, ObjDoubleConsumer<long[]> visitor) {
    if (x.isSparse()) {
      for (int at = 0; at < x.storedEntries(); at++) {
        visitor.accept(x.sparse().index(at), x.sparse().values().get(at));
      }
      return;
    }
    EntryCursor cursor = new EntryCursor(x);
    x.forEach(
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            visitor.accept(cursor.next(), values[i]);
          }
        });
  }
}
