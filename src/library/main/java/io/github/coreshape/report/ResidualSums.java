package io.github.coreshape.report;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The squares of X − X̂ and of X, summed over the observed entries of each cell of a grid. X is
 * read once, slab by slab, so it may be streamed.
 */
final class ResidualSums {
  /** One side of the grid: a mode, of which so many neighbouring indices share a cell. */
  record Side(int mode, long stride) {}

  private final long[] observed;
  private final double[] residuals;
  private final double[] energies;

  /** The mode lengths, each index's step in the grid, and the next index: all in X's own order. */
  private final long[] dims;

  private final int[][] steps;
  private final int[] index;

  /** The sums are in units of this squared, a power of two, so that they cannot overflow. */
  private double unit = Double.MIN_NORMAL;

  /** Sums over a grid whose cells are numbered with the last side running fastest. */
  ResidualSums(Tensor x, Decomposition decomposition, Side... sides) {
    int order = x.order();
    dims = x.array().isRowMajor() ? x.dims() : x.mirrored().dims();
    steps = new int[order][0];
    index = new int[order];
    int cells = 1;
    for (int i = sides.length - 1; i >= 0; i--) {
      Side side = sides[i];
      int step = cells;
      int length = (int) x.dim(side.mode);
      steps[x.array().isRowMajor() ? side.mode : order - 1 - side.mode] =
          IntStream.range(0, length).map(at -> (int) (at / side.stride) * step).toArray();
      cells *= (int) (1 + (length - 1) / side.stride);
    }
    observed = new long[cells];
    residuals = new double[cells];
    energies = new double[cells];
    decomposition.forEachPair(x, (run, rebuilt) -> add(run.toArray(), rebuilt.toArray()));
  }

  private void add(double[] values, double[] rebuilt) {
    growUnit(values, rebuilt);
    double scale = 1 / unit;
    int last = dims.length - 1;
    int[] along = steps[last];
    for (int i = 0; i < values.length; ) {
      int first = 0;
      for (int mode = 0; mode < last; mode++) {
        first += steps[mode].length == 0 ? 0 : steps[mode][index[mode]];
      }
      for (; i < values.length && index[last] < dims[last]; i++, index[last]++) {
        if (!Double.isNaN(values[i])) {
          int cell = along.length == 0 ? first : first + along[index[last]];
          double value = values[i] * scale;
          double residual = value - rebuilt[i] * scale;
          observed[cell]++;
          residuals[cell] += residual * residual;
          energies[cell] += value * value;
        }
      }
      for (int mode = last; mode > 0 && index[mode] == dims[mode]; mode--) {
        index[mode] = 0;
        index[mode - 1]++;
      }
    }
  }

  private void growUnit(double[] values, double[] rebuilt) {
    double largest = 0;
    for (int i = 0; i < values.length; i++) {
      if (!Double.isNaN(values[i])) {
        largest = Math.max(largest, Math.max(Math.abs(values[i]), Math.abs(rebuilt[i])));
      }
    }
    if (Double.isInfinite(largest)) {
      throw new BadInputException(
          "The tensor holds infinity: replace it with a number or with NaN.");
    }
    if (largest > 2 * unit) {
      double shrink = Math.pow(unit / Math.scalb(1.0, Math.getExponent(largest)), 2);
      Arrays.setAll(residuals, cell -> residuals[cell] * shrink);
      Arrays.setAll(energies, cell -> energies[cell] * shrink);
      unit = Math.scalb(1.0, Math.getExponent(largest));
    }
  }

  long[] observed() {
    return observed;
  }

  /** Returns each cell's root mean square residual, in X's units, or NaN if it has no entry. */
  double[] rms() {
    return IntStream.range(0, observed.length)
        .mapToDouble(cell -> unit * Math.sqrt(residuals[cell] / (double) observed[cell]))
        .toArray();
  }

  /** Returns each cell's own RRE, or NaN where X is zero throughout. */
  double[] rres() {
    return IntStream.range(0, observed.length)
        .mapToDouble(cell -> energies[cell] > 0 ? residuals[cell] / energies[cell] : Double.NaN)
        .toArray();
  }

  /** Returns each cell's share of the squared residual. */
  double[] shares() {
    double total = Arrays.stream(residuals).sum();
    return Arrays.stream(residuals).map(sum -> total > 0 ? sum / total : 0).toArray();
  }

  /** Returns the RRE on all observed entries. */
  double rre() {
    double total = Arrays.stream(residuals).sum();
    return total == 0 ? 0 : total / Arrays.stream(energies).sum();
  }
}
