package io.github.coreshape.fit.noise;

import static java.util.Objects.requireNonNull;
import static org.apache.commons.math3.stat.StatUtils.populationVariance;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.SharedProducts;
import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.storage.EditedStorage;
import io.github.coreshape.storage.Entries;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

  /** The noise counts as uneven once its variances differ by this many deviations above chance. */
  private static final double UNEVEN = 4;

  /** A slice must leave this share of what the average one leaves of its noise in the residual. */
  private static final double LEAST_LEFT = 1.0 / 3;

  /** Weights have settled once they move by less than this share. */
  private static final double SETTLED = 0.05;

  final Tensor x;

  /** ‖X‖, or 1 for a tensor of zeros. */
  final double unit;

  /** It counts no silent slices in a mode's length, and one less if the mode is centred. */
  final Price price;

  final double[][] weights;
  private final double[][] energies;
  private final boolean[] centred;

  private Whitening(Tensor x, double[][] weights, boolean[] centred) {
    this.x = x;
    this.weights = weights;
    this.centred = centred;
    unit = x.norm() == 0 ? 1 : x.norm();
    energies = sliceEnergies();
    double[] lengths = new double[x.order()];
    Arrays.setAll(lengths, n -> Math.max(1, noisy(n).count() - (centred[n] ? 1 : 0)));
    price = new Price(lengths);
  }

  /** Starts with equal weights. The bases span most of X. */
  static Whitening even(Tensor x, Map<Integer, Tensor> bases) {
    double[][] ones = new double[x.order()][];
    boolean[] centred = new boolean[x.order()];
    for (int n = 0; n < ones.length; n++) {
      ones[n] = DoubleStream.generate(() -> 1).limit(x.dim(n)).toArray();
      // If all fibres add up to 0, then so does each vector that they span.
      centred[n] =
          Math.abs(Arrays.stream(requireNonNull(bases.get(n)).slice(1, 0).toArray()).sum()) < 1e-5;
    }
    return new Whitening(x, ones, centred);
  }

  /** Returns the squared norm of each slice of each mode of Z, from two passes over X. */
  private double[][] sliceEnergies() {
    Entries.Visitor square =
        (position, values, count) -> {
          for (int i = 0; i < count; i++) {
            values[i] = (values[i] / unit) * (values[i] / unit);
          }
        };
    Map<Integer, Tensor> columns = new HashMap<>();
    for (int n = 0; n < weights.length; n++) {
      columns.put(n, Tensor.of(Columns.times(weights[n], weights[n]), x.dim(n), 1));
    }
    double[][] sums = new double[weights.length][];
    try (SharedProducts products =
        new SharedProducts(Tensor.of(EditedStorage.view(Tensors.array(x), square)), columns)) {
      Arrays.setAll(
          sums, n -> Columns.times(allBut(n, products).toArray(), products.factor(n).toArray()));
    }
    return sums;
  }

  /** Returns X projected on the matrices of all other modes, as a new tensor. */
  static Tensor allBut(int mode, SharedProducts products) {
    List<Integer> cut = products.cutModes();
    Map<Integer, Tensor> square = new HashMap<>(products.factors());
    square.keySet().removeIf(n -> n == mode || cut.contains(n));
    return cut.isEmpty() || cut.contains(mode)
        ? products.onAllModesBut(mode).on(square).multiply()
        : ModeProducts.project(products.onAllModes(cut.get(cut.size() - 1)), square);
  }

  /** Returns ‖Z‖. */
  double norm() {
    return Math.sqrt(Math.max(Arrays.stream(energies[0]).sum(), Double.MIN_NORMAL));
  }

  boolean isEven() {
    return Arrays.stream(weights).flatMapToDouble(Arrays::stream).allMatch(weight -> weight == 1);
  }

  /** Returns the slices of a mode that hold noise. */
  IntStream noisy(int mode) {
    return IntStream.range(0, weights[mode].length)
        .filter(i -> energies[mode][i] > 0 && weights[mode][i] < 1 / Math.sqrt(SILENT));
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

  /** Returns the weights that even out what a sweep leaves at some ranks, or these if settled. */
  Whitening revised(Sweep sweep, int[] ranks) {
    if (sweep.loss(ranks) < Spectrum.GRAM_RESOLUTION) {
      return this;
    }
    double[][] next = new double[ranks.length][];
    Arrays.setAll(next, n -> revised(n, sweep, ranks));
    IntToDoubleFunction moved =
        n ->
            populationVariance(
                noisy(n).mapToDouble(i -> Math.log(next[n][i] / weights[n][i])).toArray());
    return IntStream.range(0, next.length).mapToDouble(moved).anyMatch(by -> by > SETTLED * SETTLED)
        ? new Whitening(x, next, centred)
        : this;
  }

  private double[] revised(int mode, Sweep sweep, int[] ranks) {
    int rank = ranks[mode];
    double entries = price.entries / price.lengths[mode];
    double spare = entries - rank;
    double[] fitted = sweep.bySlice(mode, rank, k -> sweep.value(mode, k));
    // The share of each slice's noise that the fit leaves in the residual.
    double[] left =
        Arrays.stream(sweep.leverages(mode, ranks))
            .map(spent -> Math.max(1e-9, 1 - spent / spare))
            .toArray();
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
    double overChance =
        populationVariance(Arrays.stream(sorted).filter(log -> log > silent).toArray())
            * entriesOfEach
            / 2;
    double trust =
        overChance > 1 + UNEVEN * Math.sqrt(2.0 / sorted.length) ? 1 - 1 / overChance : 0;
    IntToDoubleFunction weight =
        i -> logs[i] > silent ? Math.exp(trust * (median - logs[i]) / 2) : 1 / Math.sqrt(SILENT);
    return IntStream.range(0, logs.length)
        .mapToDouble(i -> energies[mode][i] == 0 ? 1 : weight.applyAsDouble(i))
        .toArray();
  }

  private static double odds(double share) {
    return share / Math.max(1 - share, 1e-9);
  }
}
