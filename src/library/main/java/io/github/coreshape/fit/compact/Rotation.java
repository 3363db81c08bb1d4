package io.github.coreshape.fit.compact;

import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Factors;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Turns the factors of a decomposition so that its core takes fewer bits.
 *
 * <p>The singular vectors suit the few largest entries of the core, but most bits go to the many
 * middling ones. An entry c among others of variance v costs about w c², with w = 1/(1 + v/τ). Each
 * pair of slices is turned by Newton's angle for Σ w c², all pairs of a mode at once.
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

  private Rotation() {}

  /** Returns a new decomposition of what the leading slices of another stand for. */
  static Tucker of(Tucker all, int[] ranks, double step, int sweeps) {
    double[][] angles = new double[ranks.length][];
    Arrays.setAll(angles, n -> new double[all.isWhole(n) ? 0 : ranks[n] * ranks[n]]);
    Map<Integer, Tensor> turns = new TreeMap<>();
    all.factors()
        .keySet()
        .forEach(n -> turns.put(n, Factors.identity(all.shape().rank(n), ranks[n])));
    Tensor core =
        all.core().box(new long[ranks.length], IntStream.of(ranks).asLongStream().toArray());
    for (int sweep = 0; sweep < sweeps; sweep++) {
      for (Map.Entry<Integer, Tensor> mode : turns.entrySet()) {
        try (Tensor before = core;
            Tensor earlier = mode.getValue();
            Tensor turn = newton(before, mode.getKey(), step, angles[mode.getKey()])) {
          core = ModeProducts.project(before, Map.of(mode.getKey(), turn));
          mode.setValue(ModeProducts.project(earlier, Map.of(1, turn)));
        }
      }
    }
    turns.replaceAll((mode, turn) -> ModeProducts.project(all.factor(mode), Map.of(1, turn)));
    return new Tucker(core, turns);
  }

  /** Estimates the operations of a sweep, counting an entry's weight as a few hundred. */
  static double work(int[] ranks) {
    double size = Arrays.stream(ranks).asDoubleStream().reduce(1, (a, b) -> a * b);
    return Arrays.stream(ranks)
        .mapToDouble(r -> size * (6.0 * r + 500) + 8.0 * r * r * r + 1000.0 * r * r)
        .sum();
  }

  /** Returns the orthogonal matrix that turns a mode's slices, and updates their last angles. */
  private static Tensor newton(Tensor core, int mode, double step, double[] angles) {
    int rank = (int) core.dim(mode);
    int[] order = Dims.rotation(mode, core.order());
    double[] entries;
    try (Tensor slices = core.permute(order)) {
      entries = slices.toArray();
    }
    double[] squares = new double[entries.length];
    for (int i = 0; i < entries.length; i++) {
      entries[i] /= step;
      squares[i] = entries[i] * entries[i];
    }
    double[] weights = weights(squares, Dims.select(core.dims(), order));
    double[] curves = products(weights, squares, rank); // Σ wₐ c_b²
    Arrays.setAll(weights, i -> weights[i] * entries[i]);
    double[] slopes = products(weights, entries, rank); // Σ wₐ cₐ c_b
    for (int a = 0; a < rank; a++) {
      for (int b = 0; b < rank; b++) {
        int ab = a * rank + b;
        int ba = b * rank + a;
        double own = curves[a * rank + a] + curves[b * rank + b];
        double curve = Math.max(0, curves[ab] + curves[ba] - own) + DAMPING * own + 1e-9;
        angles[ab] = a == b ? 1 : (slopes[ab] - slopes[ba]) / curve + MOMENTUM * angles[ab];
      }
    }
    try (Tensor nearly = Tensor.of(angles, rank, rank)) {
      return Factors.orthonormal(nearly);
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

  /** Returns w for each entry. Its neighbours are those in its slice across the first mode. */
  private static double[] weights(double[] squares, long[] dims) {
    double[] around = squares;
    for (int n = 1, run = squares.length / (int) dims[0]; n < dims.length; run /= (int) dims[n++]) {
      around = blurred(around, run, run / (int) dims[n]);
    }
    double[] weights = new double[squares.length];
    for (int i = 0; i < weights.length; i++) {
      double variance = NEIGHBOURS_SHARE * around[i] + (1 - NEIGHBOURS_SHARE) * squares[i];
      weights[i] = CODED_VARIANCE / (CODED_VARIANCE + variance);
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
}
