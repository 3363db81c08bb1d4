package io.github.coreshape.fit.compact;

import io.github.coreshape.codec.Cosines;
import io.github.coreshape.codec.PartAxis.Basis;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.List;

/**
 * Rows of a factor in one basis, from which the cost of its columns is guessed. The first rows are
 * all taken, since the large cosines are there, and then ever fewer.
 */
final class ColumnSample {
  /** A row stands for as many rows as this goes into its index, so a long mode costs little. */
  private static final int ROWS_PER_WEIGHT = 512;

  final Basis basis;
  private final List<double[]> rows = new ArrayList<>();

  private ColumnSample(Tensor factor, Basis basis) {
    this.basis = basis;
    Matrix matrix = factor.array().matrix();
    for (long row = 0; row < matrix.rows(); row += weight(row)) {
      double[] values = new double[matrix.columns()];
      matrix.block().get(matrix.rows((int) row, 1).offset(), values, values.length);
      rows.add(values);
    }
  }

  /** Samples a row-major factor in each basis. */
  static List<ColumnSample> of(Tensor factor) {
    try (Tensor cosines = Cosines.analyse(factor)) {
      return List.of(
          new ColumnSample(factor, Basis.SAMPLES), new ColumnSample(cosines, Basis.COSINES));
    }
  }

  private static long weight(long row) {
    return Math.max(1, row / ROWS_PER_WEIGHT);
  }

  /** Sums up the columns at these lengths. */
  Tally tally(double[] lengths) {
    Tally columns = new Tally(lengths.length);
    long row = 0;
    for (double[] values : rows) {
      for (int j = 0; j < values.length; j++) {
        columns.add(j, values[j] * lengths[j], (double) weight(row));
      }
      row += weight(row);
    }
    return columns;
  }
}
