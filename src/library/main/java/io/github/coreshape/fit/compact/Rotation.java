package io.github.coreshape.fit.compact;

import io.github.coreshape.linalg.Blas;
import io.github.coreshape.linalg.Cores;
import io.github.coreshape.linalg.Lapack;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Turns the factors of a decomposition so that its core takes fewer bits.
 *
 * <p>The singular vectors suit the few largest entries of the core, but most bits go to the many
 * middling ones. An entry c among others of variance v costs about w c², with w = 1/(1 + v/τ)
 * inside the kept ranks and 1 outside. Each pair of slices is turned by Newton's angle for Σ w c²,
 * all pairs of a mode at once. With w = 0 inside, that would have the aim of HOOI.
 */
final class Rotation {
  /** τ, in squared steps: the variance from which entries cost bits rather than error. */
  private static final double CODED_VARIANCE = 1.5;

  /**
   * The share of an entry's variance that is taken from its neighbours: most, as the coder sees
   * only them.
   */
  private static final double NEIGHBOURS_SHARE = 0.8;

  /** Keeps the angle small between slices that are alike. */
  private static final double DAMPING = 0.008;

  /** The share of its last angle by which a pair turns on. Much more overshoots. */
  private static final double MOMENTUM = 0.4;

  private final long[] dims;
  private final int[] kept;
  private final double step;

  /** For each mode with a factor, the product of its turns so far. */
  private final Map<Integer, Tensor> turns = new HashMap<>();

  private final double[][] angles;

  /** The core, with the mode whose turn it is first and the others in cyclic order. */
  private Tensor core;

  private Rotation(Tucker box, int[] kept, double step) {
    this.kept = kept;
    this.step = step;
    dims = box.core().dims();
    core = box.core().copy();
    box.factors().keySet().forEach(mode -> turns.put(mode, identity((int) dims[mode])));
    angles = new double[dims.length][];
  }

  /** Returns a new decomposition of the same tensor. */
  static Tucker of(Tucker box, int[] kept, double step, int sweeps) {
    Rotation rotation = new Rotation(box, kept, step);
    for (int turn = 0; turn < sweeps * kept.length; turn++) {
      rotation.turn(turn % kept.length);
    }
    Map<Integer, Tensor> factors = new HashMap<>();
    rotation.turns.forEach(
        (mode, turn) -> {
          try (turn) {
            factors.put(mode, times(box.factor(mode).array().matrix(), turn.array().matrix()));
          }
        });
    return new Tucker(rotation.core.viewAs(rotation.dims), factors);
  }

  private static Tensor identity(int rank) {
    double[] entries = new double[rank * rank];
    Arrays.setAll(entries, i -> i % (rank + 1) == 0 ? 1 : 0);
    return Tensor.of(entries, rank, rank);
  }

  /** Estimates the operations of a sweep, counting an entry's weight as a few hundred. */
  static double work(int[] ranks) {
    double size = Arrays.stream(ranks).asDoubleStream().reduce(1, (a, b) -> a * b);
    return Arrays.stream(ranks)
        .mapToDouble(r -> size * (6.0 * r + 500) + 8.0 * r * r * r + 1000.0 * r * r)
        .sum();
  }

  private void turn(int mode) {
    int rank = (int) dims[mode];
    try (Tensor slices = core.viewAs(rank, core.size() / rank)) {
      Tensor earlier = turns.get(mode);
      if (earlier == null || rank == 1) {
        core = slices.permute(1, 0);
        return;
      }
      try (earlier;
          Matrix turn = newton(mode, slices.array().matrix())) {
        core = times(slices.array().matrix().transposed(), turn);
        turns.put(mode, times(earlier.array().matrix(), turn));
      }
    }
  }

  private static Tensor times(Matrix a, Matrix b) {
    Tensor product = Tensor.empty(a.rows(), b.columns());
    int parts = Cores.parts(a.rows(), 2.0 * product.size() * b.rows());
    Cores.split(
        parts,
        parts,
        (part, unused) -> {
          int from = (int) ((long) a.rows() * part / parts);
          int count = (int) ((long) a.rows() * (part + 1) / parts) - from;
          Blas.multiply(a.rows(from, count), b, 0, product.array().matrix().rows(from, count));
        });
    return product;
  }

  /** Returns the orthogonal matrix whose columns give the new slices from the old. */
  private Matrix newton(int mode, Matrix slices) {
    int rank = slices.rows();
    int width = slices.columns();
    double[] energies = new double[rank];
    List<double[]> sums;
    try (Matrix weights = Matrix.empty(rank, width);
        Matrix weighted = Matrix.empty(rank, width);
        Matrix squares = Matrix.empty(rank, width)) {
      int parts = Cores.parts(rank, 500.0 * rank * width);
      double[][][] buffers = new double[parts][4][width];
      Cores.split(
          parts,
          rank,
          (part, slice) -> {
            double[][] rows = buffers[part];
            slices.block().get(slice * width, rows[0], width);
            energies[(int) slice] = weigh(mode, slice < kept[mode], rows);
            weighted.block().put(slice * width, rows[0], width);
            squares.block().put(slice * width, rows[1], width);
            weights.block().put(slice * width, rows[2], width);
          });
      sums =
          Cores.map(
              List.of(List.of(weighted, slices), List.of(weights, squares)),
              pair -> {
                try (Tensor sum = times(pair.get(0), pair.get(1).transposed())) {
                  return sum.toArray();
                }
              });
    }
    return orthogonal(mode, sums.get(0), sums.get(1), energies);
  }

  /** Turns a slice in the first row into w c, c² and w in the first three. Returns its energy. */
  private double weigh(int mode, boolean isKept, double[][] rows) {
    double[] entries = rows[0];
    double[] squares = rows[1];
    double energy = 0;
    for (int i = 0; i < entries.length; i++) {
      entries[i] *= 1 / step;
      squares[i] = entries[i] * entries[i];
      energy += squares[i];
    }
    double[] around = squares;
    double[] weights = rows[2];
    for (int other = 1, run = entries.length; other < dims.length; other++) {
      int length = (int) dims[(mode + other) % dims.length];
      run /= length;
      double[] blurred = rows[2 + other % 2];
      blur(around, blurred, length * run, run);
      around = blurred;
    }
    for (int i = 0; i < entries.length; i++) {
      weights[i] =
          CODED_VARIANCE
              / (CODED_VARIANCE
                  + NEIGHBOURS_SHARE * around[i]
                  + (1 - NEIGHBOURS_SHARE) * squares[i]);
    }
    for (int other = 1, run = entries.length; other < dims.length; other++) {
      int block = run;
      run /= (int) dims[(mode + other) % dims.length];
      int inside = isKept ? run * kept[(mode + other) % dims.length] : 0;
      for (int start = 0; start < entries.length; start += block) {
        Arrays.fill(weights, start + inside, start + block, 1);
      }
    }
    for (int i = 0; i < entries.length; i++) {
      entries[i] *= weights[i] / step;
    }
    return energy;
  }

  /** Averages each entry with the two that lie a run away in its block. */
  private static void blur(double[] from, double[] to, int block, int run) {
    for (int start = 0; start < from.length; start += block) {
      for (int i = start, end = start + block; i < end; i++) {
        double before = from[i - run < start ? i : i - run];
        to[i] = (before + from[i] + from[i + run < end ? i + run : i]) * (1.0 / 3);
      }
    }
  }

  /** Takes Σ wₐ cₐ c_b and Σ wₐ c_b² for all pairs of slices. */
  private Matrix orthogonal(int mode, double[] slopes, double[] curves, double[] energies) {
    int rank = energies.length;
    int[] order =
        IntStream.range(0, rank)
            .boxed()
            .sorted(Comparator.comparingDouble(slice -> -energies[slice]))
            .mapToInt(slice -> slice)
            .toArray();
    double[] before = angles[mode] == null ? new double[rank * rank] : angles[mode];
    angles[mode] = new double[rank * rank];
    double[] columns = new double[rank * rank];
    for (int i = 0; i < rank; i++) {
      for (int j = 0; j < rank; j++) {
        int ab = order[i] * rank + order[j];
        int ba = order[j] * rank + order[i];
        double own = curves[order[i] * (rank + 1)] + curves[order[j] * (rank + 1)];
        double curve = Math.max(0, curves[ab] + curves[ba] - own) + DAMPING * own + 1e-9;
        double angle = (slopes[ba] - slopes[ab]) / curve + MOMENTUM * before[ab];
        angles[mode][i * rank + j] = angle;
        columns[i * rank + order[j]] = i == j ? 1 : angle;
      }
    }
    Matrix turn = Matrix.zeros(rank, rank);
    turn.block().put(0, columns, columns.length);
    Cores.split(1, 1, (part, item) -> Lapack.orthonormalize(turn));
    for (int i = 0; i < rank; i++) {
      Blas.copy(turn.columns(i, 1), turn.get(order[i], i) < 0 ? -1 : 1, turn.columns(i, 1));
    }
    return turn;
  }
}
