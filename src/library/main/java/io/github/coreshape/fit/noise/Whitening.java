package io.github.coreshape.fit.noise;

import static java.util.Objects.requireNonNull;

import io.github.coreshape.multilinear.Projected;
import io.github.coreshape.multilinear.SharedProducts;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.storage.EditedStorage;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * X with each slice of each mode divided by the size of its noise, and all by ‖X‖. In this tensor Z
 * the noise is equally strong everywhere, so that a noisy slice cannot pass for a component. Z is
 * never formed: its weights go into the matrices that X is multiplied with.
 */
final class Whitening {
  /** A slice with this share of the median variance has no noise, and its weight stops there. */
  private static final double SILENT = 1e-6;

  /** The noise counts as uneven once its spread is this many deviations above chance. */
  private static final double UNEVEN = 4;

  /** A slice must leave this share of what the average one leaves of its noise in the residual. */
  private static final double LEAST_LEFT = 1.0 / 3;

  final Tensor x;

  /** ‖X‖, or 1 for a tensor of zeros. */
  final double unit;

  /** The mode lengths as the noise sees them: without silent slices, and one less if centred. */
  final double[] lengths;

  private final double[][] weights;
  private final double[][] energies;
  private final boolean[] centred;

  private Whitening(Tensor x, double[][] weights, boolean[] centred) {
    this.x = x;
    this.weights = weights;
    this.centred = centred;
    unit = x.norm() == 0 ? 1 : x.norm();
    energies = sliceEnergies(x, unit, weights);
    lengths = new double[x.order()];
    Arrays.setAll(lengths, n -> Math.max(1, noisy(n).count() - (centred[n] ? 1 : 0)));
  }

  /** Starts with equal weights. The bases span most of X. */
  static Whitening even(Tensor x, Map<Integer, Tensor> bases) {
    double[][] ones = new double[x.order()][];
    boolean[] centred = new boolean[x.order()];
    for (int n = 0; n < ones.length; n++) {
      ones[n] = DoubleStream.generate(() -> 1).limit(x.dim(n)).toArray();
      // If all fibres add up to 0, then so does each vector that they span.
      try (Tensor first = requireNonNull(bases.get(n)).slice(1, 0)) {
        centred[n] = Math.abs(Arrays.stream(first.toArray()).sum()) < 1e-5;
      }
    }
    return new Whitening(x, ones, centred);
  }

  /** Returns the squared norm of each slice of each mode, in X over a unit and times weights. */
  private static double[][] sliceEnergies(Tensor x, double unit, double[][] weights) {
    Entries.Visitor square =
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            values[i] = (values[i] / unit) * (values[i] / unit);
          }
        };
    Map<Integer, Tensor> columns = new HashMap<>();
    for (int n = 0; n < weights.length; n++) {
      columns.put(n, Tensor.of(Arrays.stream(weights[n]).map(w -> w * w).toArray(), x.dim(n), 1));
    }
    double[][] sums = new double[weights.length][];
    try (SharedProducts products =
        new SharedProducts(Tensor.of(EditedStorage.view(x.array(), square)), columns)) {
      for (int n = 0; n < weights.length; n++) {
        Map<Integer, Tensor> rest = new HashMap<>(columns);
        Projected shared = products.onAllModesBut(n);
        rest.keySet().removeIf(m -> shared.dims()[m] < x.dim(m));
        rest.remove(n);
        sums[n] = shared.on(rest).multiply().toArray();
        for (int i = 0; i < sums[n].length; i++) {
          sums[n][i] *= weights[n][i] * weights[n][i];
        }
      }
    }
    return sums;
  }

  /** Returns ‖Z‖². */
  double total() {
    return Math.max(Arrays.stream(energies[0]).sum(), Double.MIN_NORMAL);
  }

  /** Returns the count of entries that hold noise of their own. */
  double entries() {
    return Arrays.stream(lengths).reduce(1, (a, b) -> a * b);
  }

  boolean isEven() {
    return IntStream.range(0, weights.length).allMatch(this::isEven);
  }

  private boolean isEven(int mode) {
    return Arrays.stream(weights[mode]).allMatch(weight -> weight == 1);
  }

  private IntStream noisy(int mode) {
    return IntStream.range(0, weights[mode].length)
        .filter(i -> energies[mode][i] > 0 && weights[mode][i] < 1 / Math.sqrt(SILENT));
  }

  double[] weights(int mode) {
    return weights[mode];
  }

  /** Returns a new matrix W U, on which X projects as Z does on U. */
  Tensor weighted(int mode, Tensor u) {
    return scaled(u, i -> weights[mode][i]);
  }

  /** Returns a new matrix with each row of U times a factor. */
  static Tensor scaled(Tensor u, IntToDoubleFunction factor) {
    Tensor rows = u.copy();
    Slices.scale(rows, 0, IntStream.range(0, (int) u.dim(0)).mapToDouble(factor).toArray());
    return rows;
  }

  /**
   * Weighs, in place, one mode of a product of X and those others that still lack their weights.
   */
  void whiten(Tensor y, int mode, IntPredicate lacking) {
    Slices.scale(y, mode, Arrays.stream(weights[mode]).map(weight -> weight / unit).toArray());
    IntStream.range(0, weights.length)
        .filter(m -> m != mode && lacking.test(m) && !isEven(m))
        .forEach(m -> Slices.scale(y, m, weights[m]));
  }

  /**
   * Returns the weights that even out what a sweep leaves at some ranks, or these if no mode's
   * would move by more than a tolerance, as the deviation of their logarithms.
   */
  Whitening revised(Sweep sweep, int[] ranks, double tolerance) {
    double[][] next = new double[ranks.length][];
    double[][] loads = loads(sweep, ranks);
    boolean moved = false;
    for (int n = 0; n < ranks.length; n++) {
      double[] old = weights[n];
      double[] revised = revised(n, sweep, ranks[n], loads[n]);
      moved |=
          variance(noisy(n).mapToDouble(i -> Math.log(revised[i] / old[i])))
              > tolerance * tolerance;
      next[n] = revised;
    }
    return moved ? new Whitening(x, next, centred) : this;
  }

  private double[] revised(int mode, Sweep sweep, int rank, double[] loads) {
    double entries = entries() / lengths[mode];
    double spare = entries - rank;
    double[] fitted = sweep.bySlice(mode, rank, k -> sweep.value(mode, k));
    double[] leverage = sweep.bySlice(mode, rank, k -> Math.max(0, loads[k] - rank) / spare);
    double[] left = Arrays.stream(leverage).map(share -> Math.max(1e-9, 1 - share)).toArray();
    double usual = noisy(mode).mapToDouble(i -> left[i]).average().orElse(0);
    if (!(usual * spare >= 2)) {
      return weights[mode]; // The slices are too small to show their noise.
    }
    double level =
        noisy(mode).mapToDouble(i -> energies[mode][i] - fitted[i]).average().orElse(0)
            / (usual * spare);
    double[] logs = new double[left.length];
    for (int i = 0; i < logs.length; i++) {
      double seen = (energies[mode][i] - fitted[i]) / Math.max(0.5, left[i] * spare);
      // A very noisy slice buys a component of its own, and leaves no residual. Its leverage shows
      // it, whose odds go with its squared weight.
      double hidden = level * odds(LEAST_LEFT * usual) / odds(left[i]);
      double variance = Math.min(Math.max(seen, hidden), 2 * energies[mode][i] / entries);
      logs[i] = Math.log(Math.max(variance, Double.MIN_NORMAL)) - 2 * Math.log(weights[mode][i]);
    }
    return weightsFor(mode, logs, usual * spare);
  }

  /** Turns logarithms of variances into weights, as far as they differ by more than chance. */
  private double[] weightsFor(int mode, double[] logs, double entriesOfEach) {
    double[] sorted = noisy(mode).mapToDouble(i -> logs[i]).sorted().toArray();
    double median = sorted[sorted.length / 2];
    double silent = median + Math.log(SILENT);
    double spread = variance(Arrays.stream(sorted).filter(log -> log > silent)) * entriesOfEach / 2;
    double trust = spread > 1 + UNEVEN * Math.sqrt(2.0 / sorted.length) ? 1 - 1 / spread : 0;
    double[] revised = new double[logs.length];
    Arrays.setAll(
        revised,
        i ->
            energies[mode][i] == 0
                ? 1
                : logs[i] > silent
                    ? Math.exp(trust * (median - logs[i]) / 2)
                    : 1 / Math.sqrt(SILENT));
    return revised;
  }

  /**
   * Returns the degrees of freedom that each component of each mode brings to its slices: its part
   * of the core, and its share in each column of the other factors.
   */
  private double[][] loads(Sweep sweep, int[] ranks) {
    Tensor corner = sweep.corner(ranks);
    long[] dims = corner.dims();
    double[] entries = corner.toArray();
    double[][] loads = new double[ranks.length][];
    for (int n = 0; n < ranks.length; n++) {
      loads[n] = new double[ranks[n]];
      Arrays.fill(loads[n], (double) sweep.core().size() / sweep.core().dim(n));
    }
    double[] shares = new double[ranks.length];
    for (int at = 0; at < entries.length; at++) {
      long[] index = Dims.index(dims, at);
      double all = 0;
      for (int m = 0; m < ranks.length; m++) {
        double value = Math.max(sweep.value(m, (int) index[m]), Double.MIN_NORMAL);
        shares[m] = Math.min(1, entries[at] * entries[at] / value) * (lengths[m] - ranks[m]);
        all += shares[m];
      }
      for (int n = 0; n < ranks.length; n++) {
        loads[n][(int) index[n]] += all - shares[n];
      }
    }
    return loads;
  }

  /**
   * Returns the share of the noise in X that a fit in these bases keeps. With equal weights it is
   * the degrees of freedom over the entries, and it is less where the signal lies in quiet slices.
   */
  double keptShare(Sweep sweep, int[] ranks) {
    double[] stretched = new double[ranks.length];
    double loudness = 1;
    for (int n = 0; n < ranks.length; n++) {
      double[] w = weights[n];
      double[] leverage = sweep.bySlice(n, ranks[n], k -> 1);
      double inBasis = noisy(n).mapToDouble(i -> leverage[i] / (w[i] * w[i])).sum() / ranks[n];
      double ratio = inBasis / noisy(n).mapToDouble(i -> 1 / (w[i] * w[i])).average().orElse(1);
      stretched[n] = lengths[n] / ratio;
      loudness *= ratio;
    }
    return loudness * Price.freedom(stretched, ranks) / entries();
  }

  private static double odds(double share) {
    return share / Math.max(1 - share, 1e-9);
  }

  private static double variance(DoubleStream values) {
    double[] all = values.toArray();
    double mean = Arrays.stream(all).average().orElse(0);
    return Arrays.stream(all).map(value -> (value - mean) * (value - mean)).average().orElse(0);
  }
}
