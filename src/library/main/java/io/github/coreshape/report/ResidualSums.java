package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.result.EntryCursor;
import io.github.coreshape.result.ValueRange;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.LongColumn;
import tech.tablesaw.api.Table;

/**
 * The squares of X − X̂ and of X, summed over the observed entries of each of some cells. X is read
 * slab by slab, so it may be streamed.
 */
final class ResidualSums {
  private final long[] observed;
  private final double[] residuals;
  private final double[] energies;

  /** The sums are in units of this squared, so that they neither overflow nor underflow. */
  private final double unit;

  ResidualSums(Tensor x, Decomposition decomposition, int cells, ToIntFunction<long[]> cellOf) {
    ValueRange range = ValueRange.of(x.array());
    double largest = Math.max(-range.least(), range.most());
    if (Double.isInfinite(largest)) {
      throw new BadInputException(
          "The tensor holds infinity: replace it with a number or with NaN.");
    }
    unit = largest > 0 ? largest : 1;
    observed = new long[cells];
    residuals = new double[cells];
    energies = new double[cells];
    EntryCursor cursor = new EntryCursor(x.array());
    decomposition.forEachPair(
        x,
        (run, slab) -> {
          double[] values = run.toArray();
          double[] rebuilt = slab.toArray();
          for (int i = 0; i < values.length; i++) {
            add(cellOf.applyAsInt(cursor.next()), values[i] / unit, rebuilt[i] / unit);
          }
        });
  }

  private void add(int cell, double value, double rebuilt) {
    if (!Double.isNaN(value)) {
      observed[cell]++;
      residuals[cell] += (value - rebuilt) * (value - rebuilt);
      energies[cell] += value * value;
    }
  }

  /** Returns each cell's root mean square residual, in X's units, or NaN if it has no entry. */
  double[] rms() {
    return each(cell -> unit * Math.sqrt(residuals[cell] / (double) observed[cell]));
  }

  /** Returns the RRE on all observed entries. */
  double rre() {
    double total = Arrays.stream(residuals).sum();
    return total == 0 ? 0 : total / Arrays.stream(energies).sum();
  }

  /** A cell's own RRE is missing where X is zero throughout. */
  Table table(String title) {
    double total = Arrays.stream(residuals).sum();
    return Table.create(
        title,
        LongColumn.create("observed", observed),
        DoubleColumn.create("rms_residual", rms()),
        DoubleColumn.create(
            "rre", each(i -> energies[i] > 0 ? residuals[i] / energies[i] : Double.NaN)),
        DoubleColumn.create("share", each(i -> total > 0 ? residuals[i] / total : 0)));
  }

  private double[] each(IntToDoubleFunction figure) {
    return IntStream.range(0, observed.length).mapToDouble(figure).toArray();
  }
}
