package io.github.coreshape.fit.noise;

import io.github.coreshape.fit.LostShares;
import io.github.coreshape.shapes.ShapeSpace;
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

  /** The mode lengths as the noise sees them. */
  final double[] lengths;

  /** The count of entries that hold noise of their own. */
  final double entries;

  /**
   * The price in noise variances. HOOI gains up to 2 from the noise of a square matrix, where the
   * threshold of Gavish and Donoho (2014) amounts to 2.67, and more from that of a tensor.
   */
  final double variances;

  Price(double[] lengths) {
    this.lengths = lengths;
    entries = Arrays.stream(lengths).reduce(1, (a, b) -> a * b);
    variances = Arrays.stream(lengths).filter(length -> length > 1).count() > 2 ? 3 : 2.5;
  }

  /**
   * Scores a fit by its loss, as a share of the squared norm, and its degrees of freedom. The fit
   * worth its price scores least. As in generalized cross-validation, σ² is taken from the loss.
   */
  double score(double loss, double freedom) {
    double unused = Math.max(0, 1 - ENTRIES_USED / entries * freedom);
    return Math.max(loss, LEAST_LOSS) / Math.pow(unused, variances / ENTRIES_USED);
  }

  /**
   * Tells whether a fit is of rank 1, and gains no larger share of the squared norm than Gaussian
   * noise can: that has no component above (Σₙ √Iₙ)² variances, but for rare chance.
   */
  boolean isOnlyNoise(int[] ranks, double gain) {
    double freedom = freedom(ranks);
    double byChance = Math.pow(Arrays.stream(lengths).map(Math::sqrt).sum(), 2);
    return ShapeSpace.coreCost(ranks) == 1
        && gain * (entries - freedom) <= Math.max(byChance, variances * freedom) * (1 - gain);
  }

  /** Counts the numbers of a Tucker decomposition, less those that only rotate its core. */
  double freedom(int[] ranks) {
    double freedom = (double) ShapeSpace.coreCost(ranks);
    for (int n = 0; n < ranks.length; n++) {
      freedom += ranks[n] * (lengths[n] - ranks[n]);
    }
    return freedom;
  }

  /**
   * Returns the leading corner of a core that has the least score. All modes are cut at once, since
   * components of noise prop each other up across modes.
   *
   * @param unit the norm that the core would have with no loss
   * @param score {@link #score}, or another that is never below the loss
   */
  int[] bestCorner(
      Tensor core, double unit, DoubleBinaryOperator score, ShapeSpace space, long budget) {
    int[] best = space.smallest();
    double least = score.applyAsDouble(1, 0); // A corner must do better than no fit at all.
    long[] dims = core.dims();
    int[] ranks = new int[dims.length];
    Arrays.fill(ranks, 1);
    double outside = 1 - Math.pow(core.norm() / unit, 2);
    try (LostShares lost = new LostShares(core, unit)) {
      for (long left = core.size(); left > 0; left--) {
        double loss = outside + lost.at(ranks);
        double value = loss < least ? score.applyAsDouble(loss, freedom(ranks)) : least;
        if (value < least && isAllowed(ranks, space, budget)) {
          least = value;
          best = ranks.clone();
        }
        for (int n = dims.length - 1; n >= 0 && ++ranks[n] > dims[n]; n--) {
          ranks[n] = 1;
        }
      }
    }
    return best;
  }

  static boolean isAllowed(int[] ranks, ShapeSpace space, long budget) {
    return IntStream.range(0, ranks.length).allMatch(n -> ranks[n] >= space.least(n))
        && Arrays.equals(ranks, space.usable(ranks))
        && space.fits(ranks, budget);
  }
}
