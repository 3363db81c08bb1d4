package io.github.coreshape.fit.project;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Finds for each slice y the row a with the least ‖y − B a‖ over the observed entries, for some
 * {@link BasicSlices} B. For a non-negative fit, a ≥ 0.
 *
 * <p>It solves the normal equations of the orthonormal Q = B V Σ⁻¹, which lose no digits. A slice
 * with gaps takes their rows out of QᵀQ. A second pass measures the errors.
 */
public record SliceSolver(BasicSlices basis, Tensor slices, boolean nonNegative) {
  /** The observed entries must hold this share of each direction's energy to determine a row. */
  private static final double LEAST_SEEN = 1e-10;

  /** A batch of slices leaves each of them about this many entries of a panel. */
  private static final int LEAST_WIDTH = 64;

  /**
   * Writes a row for each slice, and returns their RREs on the observed entries. Both are NaN where
   * those do not determine the row.
   */
  public double[] solveInto(Tensor rows) {
    double[] rres = new double[(int) rows.dim(0)];
    long grams = Double.isNaN(slices.norm()) ? (long) basis.rank * basis.rank / 8 : 0;
    int parts = Cores.parts(rres.length, 32.0 * slices.size());
    long needed = rres.length * (LEAST_WIDTH + grams) / basis.room + 1;
    long batches = Math.min(rres.length, Math.max(parts, needed));
    Cores.split(
        parts,
        batches,
        (part, batch) -> {
          int first = (int) (rres.length * batch / batches);
          int count = (int) (rres.length * (batch + 1) / batches) - first;
          double[][] found = rows(first, count);
          double[] entries = Columns.joined(found);
          Tensors.array(rows).block().put((long) first * basis.rank, entries, entries.length);
          System.arraycopy(rres(first, found), 0, rres, first, count);
        });
    return rres;
  }

  /** Solves for consecutive slices, which share one rebuilding of B. */
  private double[][] rows(int first, int count) {
    int rank = basis.rank;
    Tensor whitener = basis.scaled(sigma -> 1 / sigma);
    Matrix gram = Matrix.zeros(rank, rank);
    Matrix products = Matrix.zeros(rank, count);
    Map<Integer, Matrix> unseen = new HashMap<>();
    basis.forEachPanel(
        slices,
        first,
        count,
        (b, ys) -> {
          try (Matrix q = Matrix.empty(b.rows(), rank)) {
            Blas.multiply(b, Tensors.matrix(whitener), 0, q);
            takeOutGaps(q, ys, unseen);
            Blas.addGram(q.transposed(), gram);
            try (Matrix filled = Columns.toMatrix(ys)) {
              Blas.multiply(q.transposed(), filled, 1, products);
            }
          }
        });
    double[][] lower = Columns.taken(gram);
    double[][] back = Columns.of(nonNegative ? basis.scaled(s -> s / basis.values[0]) : whitener);
    UnaryOperator<double[]> complete = solver(lower, new double[rank][rank], back);
    double[][] rows = Columns.taken(products);
    for (int s = 0; s < count; s++) {
      Progress.check();
      Matrix gaps = unseen.get(s);
      rows[s] = (gaps == null ? complete : solver(lower, Columns.taken(gaps), back)).apply(rows[s]);
    }
    return rows;
  }

  /** Sets the gaps of each slice to 0, and adds the Gram matrix of Q's rows there to its own. */
  private void takeOutGaps(Matrix q, double[][] ys, Map<Integer, Matrix> unseen) {
    int rank = basis.rank;
    double[] entries = new double[q.rows() * rank];
    double[] atGaps = new double[entries.length];
    q.block().get(0, entries, entries.length);
    try (Matrix gathered = Matrix.empty(q.rows(), rank)) {
      for (int s = 0; s < ys.length; s++) {
        int gaps = 0;
        for (int i = 0; i < q.rows(); i++) {
          if (Double.isNaN(ys[s][i])) {
            System.arraycopy(entries, i * rank, atGaps, gaps++ * rank, rank);
            ys[s][i] = 0;
          }
        }
        if (gaps > 0) {
          gathered.block().put(0, atGaps, gaps * rank);
          Matrix sum = unseen.computeIfAbsent(s, unused -> Matrix.zeros(rank, rank));
          Blas.addGram(gathered.rows(0, gaps).transposed(), sum);
        }
      }
    }
  }

  /**
   * Returns what turns Qᵀy into a row, given the lower triangles of QᵀQ and of its part at the
   * gaps. The columns that lead back to a row are V Σ⁻¹, or else V Σ/σ₀ for a non-negative one.
   */
  private UnaryOperator<double[]> solver(double[][] all, double[][] unseen, double[][] back) {
    int used = basis.values.length;
    double[][] gram = Columns.of(used, k -> Columns.plus(all[k], -1, unseen[k]));
    IntStream.range(0, used)
        .forEach(k -> Arrays.setAll(gram[k], j -> j < k ? gram[j][k] : gram[k][j]));
    // The steps that invert the Gram matrix pass through the rows of its Cholesky factor R.
    double[][] root = new double[used][];
    for (int k = 0; k < used; k++) {
      root[k] = Columns.scaled(1 / Math.sqrt(gram[k][k]), gram[k]);
      Arrays.fill(root[k], 0, k, 0);
      Columns.exchange(gram, k);
    }
    if (!IntStream.range(0, used).allMatch(k -> gram[k][k] > 0 && gram[k][k] < 1 / LEAST_SEEN)) {
      return products -> Columns.scaled(Double.NaN, products);
    } else if (!nonNegative || used == 0) {
      return products -> Columns.mixture(back, k -> k < used ? Columns.dot(gram[k], products) : 0);
    }
    // But for a constant, ‖y − B a‖² is ‖R w − R Σ Vᵀ a‖², where w is the best mixture of Q.
    double[][] c = Columns.of(used, i -> Columns.mixture(back, k -> root[i][k]));
    return products -> {
      double length = Math.max(Columns.length(products), Double.MIN_NORMAL);
      double[] w = Columns.mixture(gram, k -> products[k] / length);
      double[][] problem = Columns.of(used, i -> ArrayUtils.add(c[i], Columns.dot(root[i], w)));
      return Columns.scaled(length / basis.values[0], ActiveSet.solve(problem));
    };
  }

  /** Returns the RRE of each row over the observed entries, or NaN where the row is. */
  private double[] rres(int first, double[][] rows) {
    double[] lengths = new double[rows.length];
    double[] errors = Arrays.stream(rows).mapToDouble(row -> 0 * row[0]).toArray();
    basis.forEachPanel(
        slices,
        first,
        rows.length,
        (b, ys) -> {
          double[][] misses = Columns.product(b, rows);
          for (int s = 0; s < ys.length; s++) {
            for (int i = 0; i < b.rows(); i++) {
              misses[s][i] = Double.isNaN(ys[s][i]) ? 0 : ys[s][i] - misses[s][i];
              ys[s][i] = Double.isNaN(ys[s][i]) ? 0 : ys[s][i];
            }
            lengths[s] = Math.hypot(lengths[s], Columns.length(ys[s]));
            errors[s] = Math.hypot(errors[s], Columns.length(misses[s]));
          }
        });
    if (Arrays.stream(lengths).anyMatch(Double::isInfinite)) {
      slices.checkFinite();
    }
    Arrays.setAll(errors, s -> errors[s] == 0 ? 0 : Math.pow(errors[s] / lengths[s], 2));
    return errors;
  }
}
