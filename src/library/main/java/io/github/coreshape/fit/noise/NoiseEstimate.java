package io.github.coreshape.fit.noise;

import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.result.Noise;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.svd.Spectrum;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Tucker;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the residual of a {@link Signal} tells of the noise, and of a fit's true error.
 *
 * @param ranks the corner of the sweep that is worth its price
 * @param best that corner as a fit of X
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record NoiseEstimate(Whitening z, Price price, Sweep sweep, int[] ranks, Result best) {
  /** Of each mode's values, this many past the cut are kept to be shown. */
  private static final int SHOWN = 10;

  /** Independence is tested on a box of about this many entries. */
  private static final int SAMPLE = 1 << 15;

  /** Neighbours may correlate this much besides what chance and the fit itself account for. */
  private static final double TOLERATED = 0.1;

  /** Gaussian noise has no entry of this many variances in a sample. */
  private static final double LEAST_SPIKE = 40;

  /** Returns the noise's variance at an entry, as a share of ‖Z‖². */
  double variance() {
    return sweep.loss(ranks) / Math.max(1, price.entries - price.freedom(ranks));
  }

  /** Adds the estimates to a projection of Z, which is in the units of X and has its RRE on X. */
  Result addedTo(Result fit, double freedom, List<List<Double>> heights) {
    return fit.with(fit.errors().withNoise(noise(fit, freedom, heights)));
  }

  private Noise noise(Result fit, double freedom, List<List<Double>> heights) {
    if (Math.min(best.rre(), fit.rre()) < Spectrum.GRAM_RESOLUTION) {
      return Noise.NONE;
    } else if (price.isOnlyNoise(ranks, 1 - sweep.loss(ranks))
        && (fit.decomposition() instanceof Tucker
            || fit.shape().ranks().stream().allMatch(r -> r == 1))) {
      return Noise.only(heights);
    }
    // The residual holds the noise that a fit does not keep, and the signal that it misses.
    double keptByBest = keptShare();
    double kept = keptByBest * freedom / price.freedom(ranks);
    double byBest = best.rre() / (1 - keptByBest);
    double share = kept < 1 ? Math.min(byBest, fit.rre() / (1 - kept)) : byBest;
    double distance = kept * share + Math.max(0, fit.rre() - (1 - kept) * share);
    boolean independent =
        share < byBest ? isIndependent(fit, freedom) : isIndependent(best, price.freedom(ranks));
    Noise.Finding finding = independent ? Noise.Finding.SIGNAL : Noise.Finding.DEPENDENT_NOISE;
    return Noise.of(finding, share, distance, heights);
  }

  /**
   * Returns the share of the noise in X that the best fit keeps. With equal weights it is the
   * degrees of freedom over the entries, and it is less where the signal lies in quiet slices.
   */
  private double keptShare() {
    double[] stretched = new double[ranks.length];
    double loudness = 1;
    for (int n = 0; n < ranks.length; n++) {
      double[] w = z.weights[n];
      double[] leverage = sweep.bySlice(n, ranks[n], k -> 1);
      double inBasis = z.noisy(n).mapToDouble(i -> leverage[i] / (w[i] * w[i])).sum() / ranks[n];
      double ratio = inBasis / z.noisy(n).mapToDouble(i -> 1 / (w[i] * w[i])).average().orElse(1);
      stretched[n] = price.lengths[n] / ratio;
      loudness *= ratio;
    }
    return loudness * new Price(stretched).freedom(ranks) / price.entries;
  }

  /**
   * Tests the whitened residual on a box in the middle of the tensor. Noise that neighbours share,
   * or that lies in a few spikes, has components of its own, and they pass for signal.
   */
  private boolean isIndependent(Result fit, double freedom) {
    Tensor residual = residual(fit.decomposition());
    double mean = residual.norm() * residual.norm() / (double) residual.size();
    double spike = Arrays.stream(residual.toArray()).map(r -> r * r).max().orElse(0);
    // A single entry is a component, at the price of one column for each factor.
    double component = price.variances * Arrays.stream(price.lengths).sum();
    boolean passes = spike <= Math.max(LEAST_SPIKE, component) * mean;
    for (int n = 0; n < residual.order() && passes; n++) {
      long steps = residual.dim(n) - 1;
      double pairs = (double) (residual.size() / residual.dim(n) * steps);
      double correlation =
          steps == 0 || mean == 0
              ? 0
              : residual.range(n, 0, steps).inner(residual.range(n, 1, steps)) / pairs / mean;
      // Taking out a smooth signal or a mean leaves neighbours opposed.
      double expected = correlation < 0 ? freedom / price.entries + 1 / price.lengths[n] : 0;
      passes = Math.abs(correlation) <= TOLERATED + expected + 4 / Math.sqrt(pairs);
    }
    return passes;
  }

  private Tensor residual(Decomposition fit) {
    long[] sides = z.x.dims();
    for (long most = SAMPLE; most >= 2 && Dims.cells(sides) > SAMPLE; most = most * 3 / 4) {
      long cap = most;
      Arrays.setAll(sides, n -> Math.min(sides[n], cap));
    }
    long[] from = new long[sides.length];
    Arrays.setAll(from, n -> (z.x.dim(n) - sides[n]) / 2);
    double[] entries = z.x.box(from, sides).toArray();
    double[] rebuilt = fit.box(from, sides).toArray();
    Arrays.setAll(entries, i -> (entries[i] - rebuilt[i]) / z.unit);
    Tensor box = Tensor.of(entries, sides);
    for (int n = 0; n < sides.length; n++) {
      Slices.scale(
          box, n, Arrays.copyOfRange(z.weights[n], (int) from[n], (int) (from[n] + sides[n])));
    }
    return box;
  }

  /** Returns each mode's values over the largest that noise would give its last component. */
  List<List<Double>> heights() {
    return IntStream.range(0, ranks.length).mapToObj(this::heights).toList();
  }

  private List<Double> heights(int mode) {
    int[] fewer = ranks.clone();
    fewer[mode]--;
    int[] usable = new ShapeSpace(z.x.dims(), RankLimits.none()).usable(fewer);
    double spareColumns = (double) ShapeSpace.coreCost(ranks) / ranks[mode] - ranks[mode];
    // Where the last component stands or falls with those of other modes, all of them seek noise.
    double root =
        (spareColumns > 0 ? Math.sqrt(spareColumns + 1) : 0)
            + IntStream.range(0, ranks.length)
                .filter(n -> usable[n] < ranks[n] || fewer[mode] == 0)
                .mapToDouble(n -> Math.sqrt(Math.max(1, price.lengths[n] - ranks[n] + 1)))
                .sum();
    double level = Math.pow(root * z.norm(), 2) * variance();
    return Arrays.stream(sweep.values().get(mode))
        .limit(ranks[mode] + SHOWN)
        .mapToObj(value -> value / level)
        .toList();
  }
}
