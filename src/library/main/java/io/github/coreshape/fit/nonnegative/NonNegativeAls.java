package io.github.coreshape.fit.nonnegative;

import io.github.coreshape.cp.Columns;
import io.github.coreshape.linalg.Matrix;
import io.github.coreshape.multilinear.ModeProducts;
import io.github.coreshape.multilinear.Temporaries;
import io.github.coreshape.multilinear.Tensors;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Components;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.storage.Panels;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A non-negative Tucker decomposition of X on its way. A round improves each factor in turn by
 * {@link Hals}, and then the core. The rounds gather {@link Momentum}. Most of them fit a small
 * stand-in, and so do not read X (Zhou, Cichocki, Zhao and Xie, 2015).
 *
 * @param free the RRE of the free fit at this shape
 * @param point a factor for each mode, which has no columns if the mode is whole, and then the core
 *     as one column. That is in units of ‖X‖, so that no square overflows.
 */
record NonNegativeAls(Tensor x, Shape shape, double free, Momentum.Point<double[][][]> point) {
  /** Rounds after which shapes can be compared, and easy parts are found. */
  static final int TRIAL_ROUNDS = 30;

  /** Rounds for a fit that never slows down, as one of exact data may not. */
  private static final int MOST_ROUNDS = 1000;

  /** Rounds on X itself. They gain up to 1% and give the true error; each reads X once a mode. */
  private static final int FINAL_ROUNDS = 3;

  /** Progress comes in bursts, so it is judged over this many rounds. */
  private static final int WINDOW = 10;

  /**
   * The rounds end once a window closes less than this share of the gap to the free fit. Where that
   * gap is most of the error, parts are still mixed, and a tenth of that pace is enough.
   */
  private static final double SLOW = 0.08;

  /** A gap of less than this share of the error is not worth closing. */
  private static final double NO_GAP = 1e-3;

  /**
   * Beside a factor of this many times the core's size all else is cheap, and is improved thrice.
   */
  private static final int LONG = 100;

  /** Starts from the {@link Anchors} of a free fit of X, with a core of zeros. */
  static NonNegativeAls from(Tensor x, Tucker free) {
    double[][][] start = new double[x.order() + 1][0][];
    free.factors().forEach((mode, factor) -> start[mode] = Anchors.start(factor));
    start[x.order()] = new double[1][(int) free.core().size()];
    double rre = Spectrum.lostShare(free.core(), x);
    return new NonNegativeAls(x, free.shape(), rre, new Momentum.Point<>(start, 1));
  }

  /**
   * Makes up to so many rounds on a stand-in, which is X projected on orthonormal factors. In their
   * RRE, all that it lacks of X counts as lost.
   */
  NonNegativeAls on(Tucker standIn, int rounds) {
    Predicate<List<Double>> isDone =
        history -> {
          int made = history.size();
          double gap = history.get(made - 1) - free;
          double least = Math.max(Spectrum.GRAM_NOISE, (gap < free ? SLOW : SLOW / WINDOW) * gap);
          return made >= rounds
              || gap < NO_GAP * free
              || (made % WINDOW == 0 && history.get(made - WINDOW) - history.get(made - 1) < least);
        };
    Momentum.Point<double[][][]> end =
        Momentum.descend(point.model(), at -> round(standIn, at), Momentum::beyond, isDone);
    return new NonNegativeAls(x, shape, free, end);
  }

  /** Tells whether the constraint costs so little that nothing is left to gain. */
  boolean hasNoGap() {
    return point.rre() - free < NO_GAP * free;
  }

  /** Makes all the rounds that pay on a stand-in, and then the last ones. */
  Result finishedOn(Tucker standIn) {
    return on(standIn, MOST_ROUNDS).finished();
  }

  /** Returns the decomposition with its true RRE, after the last rounds if they can gain. */
  Result finished() {
    Momentum.Point<double[][][]> end =
        hasNoGap() ? point : on(new Tucker(x, Map.of()), FINAL_ROUNDS).point;
    Tucker tucker = arranged(end.model());
    boolean known = !hasNoGap() && end.rre() >= Spectrum.RESIDUAL_BELOW;
    return Result.of(tucker, Origin.GIVEN_SHAPE, known ? end.rre() : tucker.rre(x));
  }

  /** With a core of zeros it leaves the factors as they are, and finds a core that suits them. */
  private Momentum.Point<double[][][]> round(Tucker standIn, double[][][] start) {
    double[][][] next = start.clone();
    double unit = x.norm() == 0 ? 0 : 1 / x.norm();
    Map<Integer, Tensor> bases = standIn.factors();
    int[] factored = factored(start);
    IntPredicate isLong =
        n -> bases.containsKey(n) && standIn.factor(n).size() > LONG * standIn.core().size();
    int[] others = Arrays.stream(factored).filter(isLong.negate()).toArray();
    try (Temporaries kept = new Temporaries()) {
      Tensor core = kept.add(core(start));
      Map<Integer, Tensor> grams = new HashMap<>(); // UₙᵀUₙ
      Map<Integer, Tensor> seen = new HashMap<>(); // QₙᵀUₙ
      IntConsumer summarise =
          n -> {
            grams.put(n, kept.add(Columns.toTensor(Columns.gram(next[n]))));
            seen.put(n, kept.add(Columns.toTensor(Columns.into(bases.get(n), next[n]))));
          };
      Arrays.stream(factored).skip(1).forEach(summarise);
      Tensor overlaps = core;
      for (int[] modes :
          others.length < factored.length ? List.of(factored, others, others) : List.of(factored)) {
        // With X̂₍ₙ₎ = Uₙ H, a factor's problem has A = H Hᵀ and B = X₍ₙ₎ Hᵀ.
        for (int n : modes) {
          grams.remove(n);
          seen.remove(n);
          Tensor unfolded = kept.add(core.unfold(n));
          double[][] a = across(ModeProducts.expand(core, grams), n, unfolded);
          double[][] b = across(ModeProducts.project(standIn.core(), seen), n, unfolded);
          next[n] = Hals.improve(next[n], a, Columns.outOf(bases.get(n), unit, b));
          summarise.accept(n);
        }
        // The core's problem has Aₙ = UₙᵀUₙ and B = X ×ₙ Uₙᵀ, which also give the error.
        double[] projected = kept.add(ModeProducts.project(standIn.core(), seen)).toArray();
        overlaps = kept.add(Tensor.of(Columns.scaled(unit, projected), core.dims()));
        core = kept.add(Hals.improve(core, grams, overlaps));
      }
      next[x.order()] = new double[][] {core.toArray()};
      double energy = core.inner(kept.add(ModeProducts.expand(core, grams)));
      return new Momentum.Point<>(next, unit == 0 ? 0 : 1 - 2 * core.inner(overlaps) + energy);
    }
  }

  private int[] factored(double[][][] numbers) {
    return IntStream.range(0, x.order()).filter(n -> numbers[n].length > 0).toArray();
  }

  private Tensor core(double[][][] numbers) {
    return Tensor.of(numbers[x.order()][0], shape.ranks().stream().mapToLong(r -> r).toArray());
  }

  /** Returns Y₍ₙ₎ G₍ₙ₎ᵀ, and frees Y. */
  private static double[][] across(Tensor y, int mode, Tensor unfolded) {
    try (y) {
      Matrix right = Tensors.matrix(unfolded).transposed();
      return Columns.taken(Panels.of(Tensors.array(y), mode).unfoldingTimes(right));
    }
  }

  /**
   * Settles what the numbers leave open. Each column gets length 1, so the core holds all sizes,
   * and the columns go by falling share of the energy. An unused column is all 0.
   */
  private Tucker arranged(double[][][] numbers) {
    Map<Integer, Tensor> factors = new HashMap<>();
    Arrays.stream(factored(numbers)).forEach(n -> factors.put(n, Columns.toTensor(numbers[n])));
    Tucker given = new Tucker(core(numbers), factors, true);
    Map<Integer, Tensor> onCore = new HashMap<>();
    for (int n : factored(numbers)) {
      double[] shares = Components.shares(given, n);
      List<Integer> order = Columns.descending(shares);
      double[][] columns = new double[shares.length][numbers[n][0].length];
      double[][] sizes = new double[shares.length][shares.length];
      for (int place = 0; place < shares.length && shares[order.get(place)] > 0; place++) {
        int k = order.get(place);
        sizes[k][place] = Columns.length(numbers[n][k]);
        columns[place] = Columns.scaled(1 / sizes[k][place], numbers[n][k]);
      }
      factors.put(n, Columns.toTensor(columns));
      onCore.put(n, Columns.toTensor(sizes));
    }
    double[] core = Columns.scaled(x.norm(), ModeProducts.expand(given.core(), onCore).toArray());
    return new Tucker(Tensor.of(core, given.core().dims()), factors, true);
  }
}
