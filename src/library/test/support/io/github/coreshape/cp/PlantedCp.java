package io.github.coreshape.cp;

import io.github.coreshape.Fit;
import io.github.coreshape.tensor.Tensor;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** A tensor made from known components. */
public record PlantedCp(Cp truth, Tensor x) {

  /**
   * Draws Gaussian columns and weights from 1 to 3, and adds Gaussian noise.
   *
   * @param cosine about that between any two columns of a factor
   * @param noise its squared norm over that of the signal
   */
  public static PlantedCp draw(Random random, long[] dims, int rank, double cosine, double noise) {
    double[][][] factors = new double[dims.length][rank][];
    for (int n = 0; n < dims.length; n++) {
      double[] shared = random.doubles(dims[n]).map(unused -> random.nextGaussian()).toArray();
      Arrays.setAll(
          factors[n],
          k ->
              Arrays.stream(shared)
                  .map(s -> Math.sqrt(cosine) * s + Math.sqrt(1 - cosine) * random.nextGaussian())
                  .toArray());
    }
    return of(new Cp(random.doubles(rank, 1, 3).toArray(), factors, false), random, noise);
  }

  /** Draws columns that are 0 in half of their entries, and else from 0 to 1. */
  public static PlantedCp nonNegative(Random random, long[] dims, int rank, double noise) {
    double[][][] factors = new double[dims.length][rank][];
    for (int n = 0; n < dims.length; n++) {
      long length = dims[n];
      Arrays.setAll(
          factors[n], k -> random.doubles(length, -1, 1).map(u -> Math.max(u, 0)).toArray());
    }
    return of(new Cp(random.doubles(rank, 1, 3).toArray(), factors, true), random, noise);
  }

  private static PlantedCp of(Cp truth, Random random, double noise) {
    Tensor clean = truth.reconstruct();
    double deviation = clean.norm() * Math.sqrt(noise / clean.size());
    double[] values = clean.toArray();
    Arrays.setAll(values, i -> values[i] + deviation * random.nextGaussian());
    return new PlantedCp(truth.arranged(), Tensor.of(values, clean.dims()));
  }

  /** Returns the tensor with about a share of its entries replaced by NaN. */
  public Tensor hiding(double share, Random random) {
    double[] values = x.toArray();
    Arrays.setAll(values, i -> random.nextDouble() < share ? Double.NaN : values[i]);
    return Tensor.of(values, x.dims());
  }

  /** Returns the least, over the true components, of the congruence with the nearest of a fit. */
  public double congruence(Fit fit) {
    return congruence((Cp) fit.treated().decomposition());
  }

  /** Does the same for columns of length 1, whatever their signs. */
  public double congruence(Cp found) {
    return IntStream.range(0, truth.rank())
        .mapToDouble(
            k ->
                IntStream.range(0, found.rank())
                    .mapToDouble(j -> Math.abs(truth.congruence(k, found, j)))
                    .max()
                    .orElseThrow())
        .min()
        .orElseThrow();
  }
}
