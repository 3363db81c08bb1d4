package io.github.coreshape.fit.compact;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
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

  private final int[] kept;
  private final double step;
  private final double[][] angles;

  private Rotation(int[] kept, double step) {
    this.kept = kept;
    this.step = step;
    angles = new double[kept.length][];
  }

  /** Returns a new decomposition of the same tensor. */
  static Tucker of(Tucker box, int[] kept, double step, int sweeps) {
    Rotation rotation = new Rotation(kept, step);
    Map<Integer, Tensor> turns = new TreeMap<>();
    box.factors()
        .forEach((mode, u) -> turns.put(mode, Factors.identity((int) u.dim(1), (int) u.dim(1))));
    Tensor core = box.core().copy();
    for (int sweep = 0; sweep < sweeps; sweep++) {
      for (Map.Entry<Integer, Tensor> mode : turns.entrySet()) {
        try (Tensor before = core;
            Tensor earlier = mode.getValue();
            Tensor turn = rotation.newton(before, mode.getKey())) {
          core = ModeProducts.project(before, Map.of(mode.getKey(), turn));
          mode.setValue(ModeProducts.project(earlier, Map.of(1, turn)));
        }
      }
    }
    turns.replaceAll((mode, turn) -> ModeProducts.project(box.factor(mode), Map.of(1, turn)));
    return new Tucker(core, turns);
  }

  /** Estimates the operations of a sweep, counting an entry's weight as a few hundred. */
  static double work(int[] ranks) {
    double size = Arrays.stream(ranks).asDoubleStream().reduce(1, (a, b) -> a * b);
    return Arrays.stream(ranks)
        .mapToDouble(r -> size * (6.0 * r + 500) + 8.0 * r * r * r + 1000.0 * r * r)
        .sum();
  }

  /** Returns the orthogonal matrix whose columns give a mode's new slices from the old. */
  private Tensor newton(Tensor core, int mode) {
    int[] order = Dims.rotation(mode, core.order());
    int rank = (int) core.dim(mode);
    try (Tensor slices = core.permute(order)) {
      double[] entries = slices.toArray();
      double[] squares = new double[entries.length];
      double[] energies = new double[rank];
      for (int slice = 0, i = 0, width = entries.length / rank; slice < rank; slice++) {
        for (int end = i + width; i < end; i++) {
          entries[i] /= step;
          squares[i] = entries[i] * entries[i];
          energies[slice] += squares[i];
        }
      }
      double[] weights = weights(squares, slices.dims(), order);
      double[] curves = products(weights, squares, rank);
      Arrays.setAll(weights, i -> weights[i] * entries[i]);
      return orthogonal(mode, products(weights, entries, rank), curves, energies);
    }
  }

  /** Returns the inner products of all pairs of slices of two arrays. */
  private static double[] products(double[] first, double[] second, int rank) {
    try (Tensor a = Tensor.of(first, rank, first.length / rank);
        Tensor b = Tensor.of(second, a.dims());
        Tensor sums = a.times(1, b)) {
      return sums.toArray();
    }
  }

  /** Returns w for a core whose modes are in some order. An entry's neighbours share its slice. */
  private double[] weights(double[] squares, long[] dims, int[] order) {
    double[] around = squares;
    for (int n = 1, run = squares.length / (int) dims[0]; n < dims.length; run /= (int) dims[n++]) {
      around = blurred(around, run, run / (int) dims[n]);
    }
    double[] weights = new double[squares.length];
    for (int i = 0; i < weights.length; i++) {
      double variance = NEIGHBOURS_SHARE * around[i] + (1 - NEIGHBOURS_SHARE) * squares[i];
      weights[i] = CODED_VARIANCE / (CODED_VARIANCE + variance);
    }
    for (int n = 0, block = weights.length; n < dims.length; block /= (int) dims[n++]) {
      for (int start = 0; start < weights.length; start += block) {
        Arrays.fill(weights, start + block / (int) dims[n] * kept[order[n]], start + block, 1);
      }
    }
    return weights;
  }

  /** Averages each entry with the two that lie a run away in its block. */
  private static double[] blurred(double[] from, int block, int run) {
    double[] to = new double[from.length];
    for (int start = 0; start < from.length; start += block) {
      for (int i = start, end = start + block; i < end; i++) {
        double before = from[i - run < start ? i : i - run];
        to[i] = (before + from[i] + from[i + run < end ? i + run : i]) * (1.0 / 3);
      }
    }
    return to;
  }

  /** Takes Σ wₐ cₐ c_b and Σ wₐ c_b² for all pairs of slices. */
  private Tensor orthogonal(int mode, double[] slopes, double[] curves, double[] energies) {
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
        columns[order[j] * rank + i] = i == j ? 1 : angle;
      }
    }
    try (Tensor nearly = Tensor.of(columns, rank, rank)) {
      return Factors.orthonormal(nearly);
    }
  }
}
