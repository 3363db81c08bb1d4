package io.github.coreshape.fit.noise;

import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * The paper's problem with a price in place of the budget: a number is worth storing if it lowers
 * the loss by more than a number fitted to noise would.
 *
 * <p>Each degree of freedom that is fitted to noise of variance σ² lowers the loss by σ², and moves
 * the fit as far from the signal, which makes Mallows' price of 2σ². Factors are picked for what
 * they gain, so they find more in noise than that, and the price is a little higher.
 */
final class Price {

  /** The last entries cannot tell a variance, so each degree of freedom uses up this many. */
  private static final double ENTRIES_USED = 1.15;

  /** Losses below this are lost in the rounding of a Gram matrix, and count as equal. */
  private static final double LEAST_LOSS = Spectrum.GRAM_RESOLUTION / 10;

  private Price() {}

  /**
   * Returns the price in noise variances. HOOI gains up to 2 from the noise of a square matrix,
   * where the threshold of Gavish and Donoho (2014) amounts to 2.67, and more from that of a
   * tensor.
   */
  static double variances(double[] lengths) {
    return Arrays.stream(lengths).filter(length -> length > 1).count() > 2 ? 3 : 2.5;
  }

  static double entries(double[] lengths) {
    return Arrays.stream(lengths).reduce(1, (a, b) -> a * b);
  }

  /**
   * Returns a score of a fit's loss, as a share of the squared norm, and its degrees of freedom. It
   * is least for the fit worth its price. As in generalized cross-validation, σ² is taken from the
   * loss.
   */
  static DoubleBinaryOperator score(double[] lengths) {
    double used = ENTRIES_USED / entries(lengths);
    double power = variances(lengths) / ENTRIES_USED;
    return (loss, freedom) ->
        Math.max(loss, LEAST_LOSS) / Math.pow(Math.max(0, 1 - used * freedom), power);
  }

  /**
   * Tells whether a fit of rank 1, with some share of the squared norm, holds more than Gaussian
   * noise can: that has no component above (Σₙ √Iₙ)² variances, but for rare chance.
   */
  static boolean standsOut(double gain, double[] lengths) {
    double freedom = Arrays.stream(lengths).map(length -> length - 1).sum() + 1;
    double byChance = Math.pow(Arrays.stream(lengths).map(Math::sqrt).sum(), 2);
    return gain * (entries(lengths) - freedom)
        > Math.max(byChance, variances(lengths) * freedom) * (1 - gain);
  }

  /** Counts the numbers of a Tucker decomposition, less those that only rotate its core. */
  static double freedom(double[] lengths, int[] ranks) {
    double core = 1;
    double factors = 0;
    for (int n = 0; n < ranks.length; n++) {
      core *= ranks[n];
      factors += ranks[n] * (lengths[n] - ranks[n]);
    }
    return core + factors;
  }

  /**
   * Returns the leading corner of a core that has the least score. All modes are cut at once, since
   * components of noise prop each other up across modes.
   *
   * @param unit the norm that the core would have with no loss
   * @param score of a corner's loss, as a share of the squared unit, and its degrees of freedom
   */
  static int[] bestCorner(
      Tensor core,
      double unit,
      double[] lengths,
      DoubleBinaryOperator score,
      ShapeSpace space,
      long budget) {
    double[] kept = keptByCorners(core, unit);
    int[] best = space.smallest();
    double least = score.applyAsDouble(1, 0); // A corner must do better than no fit at all.
    long[] dims = core.dims();
    int[] ranks = new int[dims.length];
    Arrays.fill(ranks, 1);
    for (double share : kept) {
      double freedom = freedom(lengths, ranks);
      double value = 1 - share < least ? score.applyAsDouble(1 - share, freedom) : least;
      if (value < least && isAllowed(ranks, space, budget)) {
        least = value;
        best = ranks.clone();
      }
      for (int n = dims.length - 1; n >= 0 && ++ranks[n] > dims[n]; n--) {
        ranks[n] = 1;
      }
    }
    return best;
  }

  static boolean isAllowed(int[] ranks, ShapeSpace space, long budget) {
    return IntStream.range(0, ranks.length).allMatch(n -> ranks[n] >= space.least(n))
        && Arrays.equals(ranks, space.usable(ranks))
        && space.fits(ranks, budget);
  }

  /** Returns, at each entry of a core, the share that the corner up to there keeps. */
  private static double[] keptByCorners(Tensor core, double unit) {
    double[] sums = core.toArray();
    Arrays.setAll(sums, i -> (sums[i] / unit) * (sums[i] / unit));
    int run = sums.length;
    for (long length : core.dims()) {
      int block = run;
      run /= (int) length;
      for (int first = 0; first < sums.length; first += block) {
        for (int i = first + run; i < first + block; i++) {
          sums[i] += sums[i - run];
        }
      }
    }
    return sums;
  }
}
