package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.io.stream.EntryCursor;
import io.github.coreshape.multilinear.Slabs;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.result.ValueRange;
import io.github.coreshape.tensor.Decomposition;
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
  private final Comparison both;
  private final long[] observed;
  private final double[] residuals;
  private final double[] energies;

  /** The sums are in units of this squared, so that they neither overflow nor underflow. */
  private final double unit;

  ResidualSums(Comparison both, long cells, ToIntFunction<long[]> cellOf) {
    this.both = both;
    ValueRange range = ValueRange.of(both.x());
    double largest = Math.max(-range.least(), range.most());
    if (Double.isInfinite(largest)) {
      throw new BadInputException("The tensor holds infinity: replace it with a number or NaN.");
    }
    unit = largest > 0 ? largest : 1;
    observed = new long[(int) cells];
    residuals = new double[observed.length];
    energies = new double[observed.length];
    EntryCursor cursor = new EntryCursor(Tensors.array(both.x()));
    Decomposition fit = both.fit().decomposition();
    Slabs.pairs(fit, both.x(), (run, slab) -> add(run.toArray(), slab.toArray(), cursor, cellOf));
  }

  private void add(double[] run, double[] slab, EntryCursor cursor, ToIntFunction<long[]> cellOf) {
    for (int i = 0; i < run.length; i++) {
      int cell = cellOf.applyAsInt(cursor.next());
      if (!Double.isNaN(run[i])) {
        observed[cell]++;
        residuals[cell] += Math.pow(run[i] / unit - slab[i] / unit, 2);
        energies[cell] += Math.pow(run[i] / unit, 2);
      }
    }
  }

  /** Returns each cell's root mean square residual, in X's units, or NaN if it has no entry. */
  double[] rms() {
    return each(cell -> unit * Math.sqrt(residuals[cell] / (double) observed[cell]));
  }

  /** Gives the units, and warns if these are not the fitted entries, as when a mask hid some. */
  String remark() {
    double total = Arrays.stream(residuals).sum();
    double rre = total == 0 ? 0 : total / Arrays.stream(energies).sum();
    double own = both.fit().rreOriginal();
    String warning = "; not the fitted entries: RRE %s here, %s in the fit";
    boolean same = Math.abs(rre - own) <= 0.01 * own + Goal.LEAST_RRE;
    return both.units() + (same ? "" : warning.formatted(Text.number(rre), Text.number(own)));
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
