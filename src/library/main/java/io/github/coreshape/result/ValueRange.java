package io.github.coreshape.result;

import io.github.coreshape.io.stream.Sparse;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.tensor.Tensor;
import java.math.BigInteger;

/**
 * The least and the largest entry of a tensor, and how many are NaN. If all are, both ends are 0.
 */
public record ValueRange(double least, double most, BigInteger missing) {
  /** Makes one pass over the stored entries. */
  public static ValueRange of(Tensor x) {
    double[] ends = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    long[] listed = {0};
    Entries.Visitor look =
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            ends[0] = values[i] < ends[0] ? values[i] : ends[0];
            ends[1] = values[i] > ends[1] ? values[i] : ends[1];
            listed[0] += Double.isNaN(values[i]) ? 1 : 0;
          }
        };
    Tensors.array(Sparse.values(x)).forEach(look);
    BigInteger others = Double.isNaN(Sparse.absent(x)) ? Sparse.unlisted(x) : BigInteger.ZERO;
    BigInteger missing = others.add(BigInteger.valueOf(listed[0]));
    return ends[0] > ends[1]
        ? new ValueRange(0, 0, missing)
        : new ValueRange(ends[0], ends[1], missing);
  }
}
