package io.github.coreshape.fit.project;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.TensorBuilder;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds for each slice y the row a with the least ‖y − B a‖ over the observed entries, where the
 * columns of B are the basic slices of a {@link ModeFactor}. For a non-negative fit, a ≥ 0.
 *
 * <p>It solves the normal equations of the orthonormal Q = B W, which lose no digits. A slice with
 * gaps takes the rows of its gaps out of QᵀQ. Both B and the slices are read in panels, so neither
 * need fit in memory.
 */
public final class SliceSolver {
  /** The observed entries must hold this share of each direction's energy to determine a row. */
  private static final double LEAST_SEEN = 1e-10;

  /** Slices that share one rebuilding of B. */
  private static final int MOST_SLICES = 4096;

  /** The copies of a panel that a step holds. */
  private static final int PANELS_AT_ONCE = 8;

  private final BasisPanels basis;
  private final Tensor slices;
  private final boolean nonNegative;
  private final TensorBuilder rows;
  private final double[] rres;

  /** Solves for all slices along a mode. Their other modes are the basis's. */
  @SuppressWarnings("try") // A progress line only has to exist.
  public SliceSolver(ModeFactor factor, Tensor slices, boolean nonNegative) {
    int count = (int) slices.dim(factor.mode);
    int parts = Cores.parts(count, 32.0 * slices.size());
    // The entries that one core's panels may take, and also its Gram matrices.
    long room = Math.min(1 << 21, Memory.limit() / 64 / parts);
    try (Progress progress = Progress.of("Projecting", 0)) {
      this.slices = slices;
      this.nonNegative = nonNegative;
      basis = new BasisPanels(factor.basis(), factor.mode, room / PANELS_AT_ONCE);
      rows = TensorBuilder.scratch(count, basis.rank);
      rres = new double[count];
      long affordable = room / basis.rank / (Double.isNaN(slices.norm()) ? basis.rank : 1);
      long most = Math.max(1, Math.min(MOST_SLICES, affordable));
      long batches = Math.max(parts, (count - 1) / most + 1);
      Cores.split(
          parts,
          batches,
          (part, batch) -> {
            try (Temporaries temporaries = new Temporaries()) {
              int first = (int) (count * batch / batches);
              new Batch(first, (int) (count * (batch + 1) / batches) - first, temporaries).run();
            }
          });
    }
  }

  /** Returns a row for each slice, which is NaN where the observed entries do not determine it. */
  public Tensor rows() {
    return rows.build();
  }

  /** Returns the RRE of each slice on its observed entries. */
  public double[] rres() {
    return rres;
  }

  /** Returns how many of the basic slices are independent. */
  public int directions() {
    return basis.whitener.length;
  }

  /** Consecutive slices, whose normal equations are summed together. */
  private final class Batch {
    private final int first;
    private final int count;

    /** W, or a column of zeros if B is 0. */
    private final double[][] w = directions() == 0 ? new double[1][basis.rank] : basis.whitener;

    private final int size = w.length;
    private final Temporaries temporaries;
    private final Matrix gram;
    private final Matrix products;
    private final Matrix found;

    /** For each slice with gaps, what they take out of the Gram matrix. */
    private final Map<Integer, Matrix> unseen = new HashMap<>();

    private final boolean[] observed;

    /** Each slice's largest entry, in units of which its squares are summed. */
    private final double[] largest;

    private final double[] errors;
    private final double[] energies;

    Batch(int first, int count, Temporaries temporaries) {
      this.first = first;
      this.count = count;
      this.temporaries = temporaries;
      gram = zeros(size, size);
      products = zeros(count, size);
      found = rows.build().array().matrix().rows(first, count);
      observed = new boolean[count];
      largest = new double[count];
      errors = new double[count];
      energies = new double[count];
    }

    private Matrix zeros(int height, int width) {
      return temporaries.add(TensorBuilder.scratch(height, width).build()).array().matrix();
    }

    void run() {
      basis.forEach(count, this::accumulate);
      try (Lapack.Eigen complete = eigen(null)) {
        for (int slice = 0; slice < count; slice++) {
          Progress.check();
          try (Lapack.Eigen own = unseen.containsKey(slice) ? eigen(unseen.get(slice)) : null) {
            rows.put(
                (long) (first + slice) * basis.rank,
                row(slice, own == null ? complete : own),
                basis.rank);
          }
        }
      }
      basis.forEach(count, this::measure);
      for (int slice = 0; slice < count; slice++) {
        rres[first + slice] =
            Double.isNaN(found.get(slice, 0))
                ? Double.NaN
                : errors[slice] == 0 ? 0 : errors[slice] / energies[slice];
      }
    }

    /** Returns a panel of the slices, one after another. */
    private double[] values(long[] from, long[] lengths) {
      int mode = basis.mode;
      try (Tensor box =
              slices.box(
                  ModeFactor.replaced(from, mode, first),
                  ModeFactor.replaced(lengths, mode, count));
          Tensor panel = box.unfold(mode)) {
        return panel.toArray();
      }
    }

    /** Adds a panel's share of QᵀQ and of each Qᵀy. */
    private void accumulate(Matrix panel, long[] from, long[] lengths) {
      double[] values = values(from, lengths);
      int width = panel.columns();
      try (Tensor q = Tensor.empty(width, size);
          Matrix whitener = Columns.toMatrix(w)) {
        Blas.multiply(panel.transposed(), whitener, 0, q.array().matrix());
        Blas.multiply(q.array().matrix().transposed(), q.array().matrix(), 1, gram);
        double[] entries = q.toArray();
        double[] atGaps = new double[entries.length];
        for (int slice = 0; slice < count; slice++) {
          int gaps = 0;
          double most = largest[slice];
          for (int column = 0, at = slice * width; column < width; column++, at++) {
            if (Double.isNaN(values[at])) {
              System.arraycopy(entries, column * size, atGaps, gaps++ * size, size);
              values[at] = 0;
            } else if (Math.abs(values[at]) > most) {
              most = Math.abs(values[at]);
            }
          }
          if (Double.isInfinite(most)) {
            slices.checkFinite();
          }
          largest[slice] = most;
          observed[slice] |= gaps < width;
          if (gaps > 0) {
            try (Matrix gathered = Matrix.empty(gaps, size)) {
              gathered.block().put(0, atGaps, gaps * size);
              Matrix sum = unseen.computeIfAbsent(slice, unused -> zeros(size, size).transposed());
              Blas.addGram(gathered.transposed(), sum);
            }
          }
        }
        try (Tensor filled = Tensor.of(values, count, width)) {
          Blas.multiply(filled.array().matrix(), q.array().matrix(), 1, products);
        }
      }
    }

    private Lapack.Eigen eigen(@Nullable Matrix without) {
      try (Matrix seen = Matrix.zeros(size, size)) {
        Blas.add(1, gram, seen);
        if (without != null) {
          Blas.add(-1, without, seen);
        }
        return Lapack.eigen(seen, size);
      }
    }

    /**
     * With the observed QᵀQ = V Λ Vᵀ and a = W z, the error is ‖Λ^½ Vᵀz − Λ^−½ VᵀQᵀy‖. A
     * non-negative row is sought as it is, since a way through z would blur its zeros.
     */
    private double[] row(int slice, Lapack.Eigen eigen) {
      if (!observed[slice] || directions() == 0 || eigen.values()[size - 1] < LEAST_SEEN) {
        double[] open = new double[basis.rank];
        Arrays.fill(open, observed[slice] && directions() == 0 ? 0 : Double.NaN);
        return open;
      }
      double[][] v = eigen.vectors().transposed().toArray();
      double[] roots = Arrays.stream(eigen.values()).map(Math::sqrt).toArray();
      double[] q = products.rows(slice, 1).toArray()[0];
      double[] target =
          IntStream.range(0, size).mapToDouble(k -> Columns.dot(v[k], q) / roots[k]).toArray();
      if (!nonNegative) {
        double[] z = Columns.mixture(v, k -> target[k] / roots[k], size);
        return Columns.mixture(w, k -> z[k], basis.rank);
      }
      // W has orthogonal columns, so z is Wᵀa divided by their squared lengths.
      double[] lengths =
          Arrays.stream(w)
              .mapToDouble(column -> Arrays.stream(column).reduce(0, Math::hypot))
              .toArray();
      double[][] columns = new double[basis.rank][size];
      for (int j = 0; j < basis.rank; j++) {
        int entry = j;
        double[] z =
            IntStream.range(0, size)
                .mapToDouble(i -> w[i][entry] / lengths[i] / lengths[i])
                .toArray();
        Arrays.setAll(columns[j], k -> roots[k] * Columns.dot(v[k], z));
      }
      return ActiveSet.solve(columns, target);
    }

    /** Adds a panel's share of each ‖y − B a‖² and ‖y‖². */
    private void measure(Matrix panel, long[] from, long[] lengths) {
      double[] values = values(from, lengths);
      int width = panel.columns();
      double[] fitted;
      try (Tensor product = Tensor.empty(count, width)) {
        Blas.multiply(found, panel, 0, product.array().matrix());
        fitted = product.toArray();
      }
      for (int slice = 0; slice < count; slice++) {
        for (int at = slice * width; largest[slice] > 0 && at < (slice + 1) * width; at++) {
          if (!Double.isNaN(values[at])) {
            errors[slice] += Math.pow((values[at] - fitted[at]) / largest[slice], 2);
            energies[slice] += Math.pow(values[at] / largest[slice], 2);
          }
        }
      }
    }
  }
}
