package io.github.coreshape.fit.cp;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.cp.Cp;
import io.github.coreshape.fit.MeanAndDeviation;
import io.github.coreshape.fit.nonnegative.Momentum.Point;
import io.github.coreshape.linalg.Block;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A tensor with guesses in its gaps. A fit of it has no more error on the observed entries than on
 * all, so fitting and guessing in turn lowers the former: expectation maximisation (Tomasi and Bro,
 * 2005).
 *
 * @param norm that of the observed entries
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record FilledTensor(Tensor entries, int[] gaps, double norm) implements AutoCloseable {
  /** Copies X, with the mean of the observed entries in the place of each NaN. */
  static FilledTensor of(Tensor x) {
    double[] values = x.toArray();
    MeanAndDeviation observed = MeanAndDeviation.of(x);
    int[] gaps = IntStream.range(0, values.length).filter(i -> Double.isNaN(values[i])).toArray();
    Arrays.stream(gaps).forEach(gap -> values[gap] = observed.mean());
    return new FilledTensor(Tensor.of(values, x.dims()), gaps, observed.norm());
  }

  /** Takes the guesses of a decomposition, unless that is 0, and then sweeps. */
  Point<Cp> sweep(Cp start) {
    Tensor now = Columns.length(start.weights()) == 0 ? entries : guessedBy(start);
    Point<Cp> end = new CpAls(now, Map.of()).sweep(start);
    return new Point<>(end.model(), end.rre() * energy(now));
  }

  /** Returns the RRE on the observed entries. */
  double rre(Cp cp) {
    Tensor now = guessedBy(cp); // Then the gaps add nothing to the error.
    return cp.rre(now) * energy(now);
  }

  private double energy(Tensor now) {
    return norm == 0 ? 0 : Math.pow(now.norm() / norm, 2);
  }

  /** Changes the entries, and returns a view that has not measured their norm yet. */
  private Tensor guessedBy(Cp cp) {
    try (Tensor rebuilt = cp.reconstruct()) {
      Block guesses = Tensors.array(rebuilt).block();
      Block cells = Tensors.array(entries).block();
      Arrays.stream(gaps).forEach(gap -> cells.set(gap, guesses.get(gap)));
    }
    return Tensors.viewAs(entries, entries.dims());
  }

  @Override
  public void close() {
    entries.close();
  }
}
