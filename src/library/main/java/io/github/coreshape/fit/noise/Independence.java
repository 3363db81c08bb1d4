package io.github.coreshape.fit.noise;

import io.github.coreshape.multilinear.Slices;
import io.github.coreshape.storage.Dims;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;

/**
 * Tests whether a residual is like independent noise, on a box in the middle of the tensor. Noise
 * that neighbours share, or that lies in a few spikes, has components of its own, and they pass for
 * signal.
 */
final class Independence {
  private static final int SAMPLE = 1 << 15;

  /** Neighbours may correlate this much besides what chance and the fit itself account for. */
  private static final double TOLERATED = 0.1;

  /** Gaussian noise has no entry of this many variances in a sample. */
  private static final double LEAST_SPIKE = 40;

  private Independence() {}

  /**
   * Tells whether the whitened residual of a fit passes.
   *
   * @param fitted the fit's degrees of freedom as a share of the entries
   */
  static boolean holds(Whitening z, Decomposition fit, double fitted) {
    long[] sides = sides(z.x.dims());
    double[] residual = residual(z, fit, sides);
    double energy = Arrays.stream(residual).map(r -> r * r).sum();
    double spike = Arrays.stream(residual).map(r -> r * r).max().orElse(0) * residual.length;
    // A single entry is a component, at the price of one column for each factor.
    if (spike > Math.max(LEAST_SPIKE, Arrays.stream(z.lengths).sum()) * energy) {
      return false;
    }
    int run = residual.length;
    for (int n = 0; n < sides.length; n++) {
      int block = run;
      run /= (int) sides[n];
      double products = 0;
      for (int first = 0; first < residual.length; first += block) {
        for (int i = first + run; i < first + block; i++) {
          products += residual[i] * residual[i - run];
        }
      }
      double pairs = residual.length * (1 - 1.0 / sides[n]);
      double correlation = products / pairs / (energy / residual.length);
      // Taking out a smooth signal or a mean leaves neighbours opposed.
      double expected = correlation < 0 ? fitted + 1 / z.lengths[n] : 0;
      if (Math.abs(correlation) > TOLERATED + expected + 4 / Math.sqrt(pairs)) {
        return false;
      }
    }
    return true;
  }

  /** Shares the sample out evenly, and what short modes cannot use goes to the longer ones. */
  private static long[] sides(long[] dims) {
    long[] sides = dims.clone();
    for (int n = 0; Dims.cells(sides) > SAMPLE; n = (n + 1) % sides.length) {
      if (sides[n] == Arrays.stream(sides).max().orElseThrow()) {
        sides[n] = sides[n] * 3 / 4;
      }
    }
    return sides;
  }

  private static double[] residual(Whitening z, Decomposition fit, long[] sides) {
    long[] from = new long[sides.length];
    Arrays.setAll(from, n -> (z.x.dim(n) - sides[n]) / 2);
    double[] entries = z.x.box(from, sides).toArray();
    double[] rebuilt = fit.box(from, sides).toArray();
    Arrays.setAll(entries, i -> (entries[i] - rebuilt[i]) / z.unit);
    try (Tensor box = Tensor.of(entries, sides)) {
      for (int n = 0; n < sides.length; n++) {
        Slices.scale(
            box, n, Arrays.copyOfRange(z.weights(n), (int) from[n], (int) (from[n] + sides[n])));
      }
      return box.toArray();
    }
  }
}
