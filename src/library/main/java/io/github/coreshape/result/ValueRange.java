package io.github.coreshape.result;

import io.github.coreshape.storage.NdArray;

/**
 * The least and the largest entry of an array, and how many are NaN. If all are, both ends are 0.
 */
public record ValueRange(double least, double most, long missing) {
  /** Makes one pass over the stored entries. */
  public static ValueRange of(NdArray x) {
    double[] ends = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    // One of the absent entries is among a sparse array's values.
    boolean lacks = x.isSparse() && Double.isNaN(x.sparse().absent());
    long[] missing = {lacks ? x.size() - x.storedEntries() - 1 : 0};
    (x.isSparse() ? x.sparse().values() : x)
        .forEach(
            (position, values, count) -> {
              for (int i = 0; i < count; i++) {
                ends[0] = values[i] < ends[0] ? values[i] : ends[0];
                ends[1] = values[i] > ends[1] ? values[i] : ends[1];
                missing[0] += Double.isNaN(values[i]) ? 1 : 0;
              }
            });
    return missing[0] == x.size()
        ? new ValueRange(0, 0, missing[0])
        : new ValueRange(ends[0], ends[1], missing[0]);
  }
}
