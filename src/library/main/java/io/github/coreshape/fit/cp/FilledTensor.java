package io.github.coreshape.fit.cp;

import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.Masks;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A tensor with guesses in its gaps. A fit of it has no more error on the observed entries than on
 * all, so fitting and guessing in turn lowers the former: expectation maximisation (Tomasi and Bro,
 * 2005).
 */
final class FilledTensor implements AutoCloseable {
  /** The norm of the observed entries. */
  final double norm;

  private final int[] gaps;
  private final TensorBuilder entries;

  /** Copies X, with the mean of the observed entries in the place of each NaN. */
  FilledTensor(Tensor x) {
    double[] values = x.toArray();
    double mean = MeanAndDeviation.of(x).mean();
    norm = Masks.zeroed(x).norm();
    gaps = IntStream.range(0, values.length).filter(i -> Double.isNaN(values[i])).toArray();
    entries = TensorBuilder.scratch(x.dims());
    entries.put(0, values, values.length);
    Arrays.stream(gaps).forEach(gap -> entries.set(gap, mean));
  }

  /** Returns a view of the entries as they are now. A later guess changes them. */
  Tensor tensor() {
    return entries.build().viewAs(entries.build().dims());
  }

  /** Takes the guesses of a decomposition. */
  void guess(Cp cp) {
    try (Tensor rebuilt = cp.reconstruct()) {
      Block guesses = rebuilt.array().block();
      for (int gap : gaps) {
        entries.set(gap, guesses.get(gap));
      }
    }
  }

  @Override
  public void close() {
    entries.build().close();
  }
}
