package io.github.coreshape.fit.project;

import io.github.coreshape.base.Progress;
import io.github.coreshape.cp.Columns;
import io.github.coreshape.io.stream.TensorBuilder;
import io.github.coreshape.linalg.BlasThreads;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.storage.Boxes;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Memory;
import io.github.coreshape.tensor.Tensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds for each slice y the row a with the least ‖y − B a‖ over the observed entries, where the
 * columns of B are the basic slices of a {@link ModeFactor}. For a non-negative fit, a ≥ 0.
 *
 * <p>The triangle of the QR decomposition of [B y] holds a small problem with the same solution and
 * the same error. It is built up panel by panel, so neither B nor the slices need fit in memory.
 * Complete slices share a triangle in groups, and a slice with gaps has its own.
 */
public final class SliceSolver {
  /** The observed entries must keep this share of each singular value of B to determine a row. */
  private static final double LEAST_SEEN = 1e-5;

  /**
   * A group of about as many slices as the rank takes the least work for each, but for overhead.
   */
  private static final int SPARE_IN_A_GROUP = 8;

  private final Decomposition basis;
  private final int mode;
  private final int rank;
  private final Tensor slices;
  private final boolean nonNegative;

  /** The entries that one core's panel may take, and also its triangles. */
  private final long room = Math.min(1 << 20, Memory.limit() / 256 / Cores.count());

  private final double[] singularValues;
  private final TensorBuilder rows;
  private final double[] rres;

  /** Solves for all slices along a mode. Their other modes are the basis's. */
  @SuppressWarnings("try") // A progress line only has to exist.
  public SliceSolver(ModeFactor factor, Tensor slices, boolean nonNegative) {
    this.slices = slices;
    this.nonNegative = nonNegative;
    basis = factor.basis();
    mode = factor.mode;
    rank = factor.rank;
    int count = (int) slices.dim(mode);
    rows = TensorBuilder.scratch(count, rank);
    rres = new double[count];
    try (Progress progress = Progress.of("Projecting", 0)) {
      singularValues =
          new PseudoInverse(BlasThreads.off(() -> triangles(0, 1, List.of(new int[0]))).get(0))
              .values;
      BitSet gappy = gappy();
      long each = gappy.isEmpty() ? 4L * (rank + SPARE_IN_A_GROUP) : (rank + 1L) * (rank + 1);
      int parts = Cores.parts(count, 32.0 * slices.size());
      long batches = Math.min(count, Math.max(parts, count * each / room + 1));
      Cores.split(
          parts,
          batches,
          (part, batch) ->
              solve((int) (count * batch / batches), (int) (count * (batch + 1) / batches), gappy));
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
    return singularValues.length;
  }

  /** Returns the slices that have gaps, and refuses infinite entries. */
  private BitSet gappy() {
    BitSet gappy = new BitSet();
    long run = Arrays.stream(slices.dims()).skip(mode + 1L).reduce(1, (a, b) -> a * b);
    long[] position = {0};
    slices.forEachRun(
        (values, count) -> {
          for (int i = 0; i < count; i++, position[0]++) {
            if (Double.isNaN(values[i])) {
              gappy.set((int) (position[0] / run % rres.length));
            } else if (Double.isInfinite(values[i])) {
              slices.checkFinite();
            }
          }
        });
    return gappy;
  }

  /** Solves for consecutive slices, which share one rebuilding of B. */
  private void solve(int first, int end, BitSet gappy) {
    List<int[]> groups = new ArrayList<>();
    IntStream.range(first, end).filter(gappy::get).forEach(slice -> groups.add(new int[] {slice}));
    int[] complete = IntStream.range(first, end).filter(slice -> !gappy.get(slice)).toArray();
    for (int at = 0, size = rank + SPARE_IN_A_GROUP; at < complete.length; at += size) {
      groups.add(Arrays.copyOfRange(complete, at, Math.min(complete.length, at + size)));
    }
    List<double[][]> triangles = triangles(first, end, groups);
    IntStream.range(0, groups.size()).forEach(i -> solve(groups.get(i), triangles.get(i)));
  }

  private void solve(int[] group, double[][] triangle) {
    Progress.check();
    double[][] r = Columns.of(rank, k -> Arrays.copyOf(triangle[k], rank));
    PseudoInverse inverse = new PseudoInverse(r);
    boolean determined =
        inverse.values.length >= directions()
            && IntStream.range(0, directions())
                .allMatch(k -> inverse.values[k] > LEAST_SEEN * singularValues[k]);
    for (int j = 0; j < group.length; j++) {
      double[] y = triangle[rank + j];
      double[] z = Arrays.copyOf(y, rank);
      double[] a = new double[rank];
      Arrays.fill(a, Double.NaN);
      double[] row =
          !determined ? a : nonNegative ? ActiveSet.solve(r, z) : inverse.solve(z, directions());
      double length = PseudoInverse.length(y);
      IntStream.range(0, rank).forEach(k -> Columns.add(-row[k], triangle[k], y));
      double error = PseudoInverse.length(y);
      rres[group[j]] = error == 0 ? 0 : Math.pow(error / length, 2);
      rows.put((long) group[j] * rank, row, rank);
    }
  }

  /** Returns the columns of each group's triangle. */
  private List<double[][]> triangles(int first, int end, List<int[]> groups) {
    List<Matrix> triangles =
        groups.stream()
            .map(group -> Matrix.zeros(rank + group.length, rank + group.length))
            .toList();
    Boxes.forEach(
        ModeFactor.replaced(basis.dims(), mode, 1),
        Math.max(1, room / (rank + end - first)),
        (from, lengths) -> {
          long[] corner = ModeFactor.replaced(from, mode, first);
          try (Tensor basic = basis.box(from, ModeFactor.replaced(lengths, mode, rank));
              Tensor given = slices.box(corner, ModeFactor.replaced(lengths, mode, end - first))) {
            double[][] b = Columns.slices(basic, mode);
            double[][] y = Columns.slices(given, mode);
            for (int i = 0; i < groups.size(); i++) {
              int[] group = groups.get(i);
              append(
                  triangles.get(i),
                  Columns.of(
                      rank + group.length, k -> k < rank ? b[k] : y[group[k - rank] - first]));
            }
          }
        });
    return triangles.stream().map(Columns::taken).toList();
  }

  /** Takes in the rows at which the last column has no gap. */
  private static void append(Matrix triangle, double[][] columns) {
    Progress.check();
    double[] last = columns[columns.length - 1];
    int[] seen = IntStream.range(0, last.length).filter(i -> !Double.isNaN(last[i])).toArray();
    double[][] kept = new double[columns.length][seen.length];
    for (int k = 0; k < kept.length; k++) {
      double[] column = columns[k];
      Arrays.setAll(kept[k], i -> column[seen[i]]);
    }
    if (seen.length > 0) {
      try (Matrix rows = Columns.toMatrix(kept)) {
        Lapack.appendRows(triangle, rows);
      }
    }
  }
}
