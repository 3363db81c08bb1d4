package io.github.coreshape.fit.project;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.base.Internal;
import io.github.coreshape.base.Progress;
import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Boxes;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Temporaries;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tensor.TensorBuilder;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds for each slice y the row a with the least ‖y − B a‖ over the observed entries, where the
 * columns of B are the basic slices of a {@link Mixture}.
 *
 * <p>A QR decomposition gives a W for which Q = B W is orthonormal, so the normal equations in Q
 * lose no digits. A slice with gaps takes the rows of its gaps out of QᵀQ. Both B and the slices
 * are read in panels, so neither need fit in memory.
 */
@Internal
public final class SliceSolver {
  /** A singular value of B below this share of the largest is rounding, and gets no weight. */
  private static final double ROUNDING = 1e-12;

  /** The observed entries must hold this share of each direction's energy to determine a row. */
  private static final double LEAST_SEEN = 1e-10;

  /** Slices that share one rebuilding of B. */
  private static final int MOST_SLICES = 4096;

  /** The copies of a panel that a step holds. */
  private static final int PANELS_AT_ONCE = 8;

  private final Decomposition basis;
  private final Tensor slices;
  private final int mode;
  private final int rank;

  /** The entries that the panels may take, and also the Gram matrices of a batch. */
  private final long room = Math.max(1, Math.min(1 << 21, Memory.limit() / 256));

  private final Tensor whitener;
  private final int directions;
  private final TensorBuilder rows;
  private final double[] rres;

  /** Solves for all slices along a mode. Their other modes are the basis's. */
  public SliceSolver(Decomposition basis, Tensor slices, int mode) {
    this.basis = basis;
    this.slices = slices;
    this.mode = mode;
    rank = (int) basis.dims()[mode];
    rows = TensorBuilder.scratch(slices.dim(mode), rank);
    rres = new double[(int) slices.dim(mode)];
    try (Matrix triangle = Matrix.zeros(rank, rank)) {
      forEachPanel(
          rank,
          (from, lengths) -> {
            try (Tensor basic = basic(from, lengths)) {
              Lapack.appendRows(triangle, basic.matrix().transposed());
            }
          });
      double[] kept = whiten(triangle);
      directions = kept.length / rank;
      whitener = directions == 0 ? Tensor.of(new double[rank], 1, rank) : matrix(kept, rank);
    }
    long affordable = Double.isNaN(slices.norm()) ? room / ((long) rank * rank) : room;
    int step = (int) Math.max(1, Math.min(MOST_SLICES, affordable));
    try (whitener;
        Progress progress = Progress.of("Projecting", (rres.length - 1) / step + 1)) {
      for (long first = 0; first < rres.length; first += step, progress.step()) {
        try (Temporaries temporaries = new Temporaries()) {
          new Batch((int) first, (int) Math.min(step, rres.length - first), temporaries).run();
        }
      }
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
    return directions;
  }

  /** Returns the rows of Wᵀ = Σ⁻¹ Vᵀ, from a triangle with B's singular values and vectors. */
  private double[] whiten(Matrix triangle) {
    double[] entries = new double[rank * rank];
    triangle.block().get(0, entries, entries.length);
    double unit = Arrays.stream(entries).map(Math::abs).max().orElse(0);
    if (unit == 0) {
      return new double[0];
    }
    Blas.copy(triangle, 1 / unit, triangle);
    try (Lapack.Eigen svd = Lapack.eigenOfSquare(triangle, rank)) {
      double[] values = Arrays.stream(svd.values()).map(Math::sqrt).toArray();
      int kept = (int) Arrays.stream(values).filter(value -> value > ROUNDING * values[0]).count();
      return IntStream.range(0, kept * rank)
          .mapToDouble(at -> svd.vectors().get(at % rank, at / rank) / values[at / rank] / unit)
          .toArray();
    }
  }

  /** Visits boxes of the other modes, so small that this many slices of one make a panel. */
  private void forEachPanel(int height, BiConsumer<long[], long[]> visitor) {
    Boxes.forEach(
        Mixture.with(basis.dims(), mode, 1), Math.max(1, room / PANELS_AT_ONCE / height), visitor);
    Progress.check();
  }

  /** Returns a panel of Bᵀ. */
  private Tensor basic(long[] from, long[] lengths) {
    try (Tensor box = basis.box(from, Mixture.with(lengths, mode, rank))) {
      return box.unfold(mode);
    }
  }

  private static Tensor matrix(double[] values, int columns) {
    return Tensor.of(values, values.length / columns, columns);
  }

  /** Consecutive slices, whose normal equations are summed together. */
  private final class Batch {
    private final int first;
    private final int count;
    private final int size = (int) whitener.dim(0);
    private final Temporaries temporaries;
    private final Matrix gram;
    private final Matrix products;

    /** For each slice with gaps, what they take out of the Gram matrix. */
    private final @Nullable Tensor[] unseen;

    private final double[] largest;
    private final boolean[] observed;

    Batch(int first, int count, Temporaries temporaries) {
      this.first = first;
      this.count = count;
      this.temporaries = temporaries;
      gram = zeros(size, size).matrix();
      products = zeros(count, size).matrix();
      unseen = new Tensor[count];
      largest = new double[count];
      observed = new boolean[count];
    }

    private Tensor zeros(int height, int width) {
      return temporaries.add(TensorBuilder.scratch(height, width).build());
    }

    void run() {
      forEachPanel(Math.max(count, rank), this::accumulate);
      Tensor weights = zeros(count, size);
      try (Lapack.Eigen complete = eigen(null)) {
        Cores.split(
            Cores.parts(count, 20.0 * count * size * size),
            count,
            (part, slice) -> solve((int) slice, complete, weights.matrix()));
      }
      Matrix found = rows.build().matrix().rows(first, count);
      Blas.multiply(weights.matrix(), whitener.matrix(), 0, found);
      double[] errors = new double[count];
      double[] energies = new double[count];
      forEachPanel(
          Math.max(count, rank),
          (from, lengths) -> measure(found, from, lengths, errors, energies));
      for (int slice = 0; slice < count; slice++) {
        boolean determined = !Double.isNaN(weights.matrix().get(slice, 0));
        rres[first + slice] =
            !determined ? Double.NaN : errors[slice] == 0 ? 0 : errors[slice] / energies[slice];
        for (int column = 0; !determined && column < rank; column++) {
          rows.set((long) (first + slice) * rank + column, Double.NaN);
        }
      }
    }

    /** Returns a panel of the slices, one after another. */
    private double[] values(long[] from, long[] lengths) {
      try (Tensor box =
              Boxes.read(
                  slices, Mixture.with(from, mode, first), Mixture.with(lengths, mode, count));
          Tensor panel = box.unfold(mode)) {
        return panel.toArray();
      }
    }

    private void accumulate(long[] from, long[] lengths) {
      double[] values = values(from, lengths);
      int width = values.length / count;
      try (Tensor basic = basic(from, lengths);
          Tensor q = Tensor.empty(width, size)) {
        Blas.multiply(basic.matrix().transposed(), whitener.matrix().transposed(), 0, q.matrix());
        Blas.multiply(q.matrix().transposed(), q.matrix(), 1, gram);
        int[][] gaps = new int[count][];
        Arrays.setAll(gaps, slice -> takeGaps(slice, values, width));
        try (Tensor filled = matrix(values, width)) {
          Blas.multiply(filled.matrix(), q.matrix(), 1, products);
        }
        double total = Arrays.stream(gaps).mapToLong(ofSlice -> ofSlice.length).sum();
        double[] entries = total == 0 ? new double[0] : q.toArray();
        Cores.split(
            Cores.parts(count, total * size * size),
            count,
            (part, slice) -> addUnseen((int) slice, gaps[(int) slice], entries));
      }
    }

    /** Returns the columns of a slice's gaps, and puts 0 there. */
    private int[] takeGaps(int slice, double[] values, int width) {
      IntStream.Builder columns = IntStream.builder();
      for (int column = 0, at = slice * width; column < width; column++, at++) {
        if (Double.isNaN(values[at])) {
          columns.add(column);
          values[at] = 0;
        } else if (Double.isInfinite(values[at])) {
          slices.checkFinite();
        }
        largest[slice] = Math.max(largest[slice], Math.abs(values[at]));
      }
      int[] gaps = columns.build().toArray();
      observed[slice] |= gaps.length < width;
      if (gaps.length > 0 && unseen[slice] == null) {
        unseen[slice] = zeros(size, size);
      }
      return gaps;
    }

    private void addUnseen(int slice, int[] gaps, double[] q) {
      if (gaps.length > 0) {
        double[] gathered = new double[gaps.length * size];
        for (int gap = 0; gap < gaps.length; gap++) {
          System.arraycopy(q, gaps[gap] * size, gathered, gap * size, size);
        }
        try (Tensor atGaps = matrix(gathered, size)) {
          Matrix sum = requireNonNull(unseen[slice]).matrix().transposed();
          Blas.addGram(atGaps.matrix().transposed(), sum);
        }
      }
    }

    private Lapack.Eigen eigen(@Nullable Tensor without) {
      try (Matrix seen = Matrix.zeros(size, size)) {
        Blas.add(1, gram, seen);
        if (without != null) {
          Blas.add(-1, without.matrix(), seen);
        }
        return Lapack.eigen(seen, size);
      }
    }

    private void solve(int slice, Lapack.Eigen complete, Matrix weights) {
      Tensor gaps = unseen[slice];
      try (Lapack.Eigen own = gaps == null ? null : eigen(gaps)) {
        Lapack.Eigen eigen = own == null ? complete : own;
        double[] weight = new double[size];
        if (!observed[slice] || (directions > 0 && eigen.values()[size - 1] < LEAST_SEEN)) {
          Arrays.fill(weight, Double.NaN);
        } else {
          for (int k = 0; k < directions; k++) {
            double along = 0;
            for (int i = 0; i < size; i++) {
              along += eigen.vectors().get(i, k) * products.get(slice, i);
            }
            for (int i = 0; i < size; i++) {
              weight[i] += eigen.vectors().get(i, k) * along / eigen.values()[k];
            }
          }
        }
        weights.block().put((long) slice * size, weight, size);
      }
    }

    /** Adds a panel's squares, in units of each slice's largest entry. */
    private void measure(
        Matrix found, long[] from, long[] lengths, double[] errors, double[] energies) {
      double[] values = values(from, lengths);
      int width = values.length / count;
      double[] fitted;
      try (Tensor basic = basic(from, lengths);
          Tensor product = Tensor.empty(count, width)) {
        Blas.multiply(found, basic.matrix(), 0, product.matrix());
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
