package io.github.coreshape.bound;

import java.util.Arrays;

/**
 * Chooses where to cap an edge's squared singular values w. Any threshold gives a proof, and this
 * one makes it about the tightest at a rank r.
 *
 * <p>Say that p values are above the threshold, and lower it by δ. The edge's own tail falls by (p
 * − r) δ. Each of the p directions passes on δ more, of which the later edges lose some share φᵢ.
 * So lowering pays for as long as p − r < φ₁ + … + φₚ.
 */
final class Threshold {

  /** Weak directions are rougher: φ goes as w to minus this power. For noise it would be 1. */
  private static final double ROUGHNESS = 0.75;

  /** No φ counts as more, as the later edges cap their values too. So p is at most 2r. */
  private static final double MOST_LOST = 0.5;

  private Threshold() {}

  /** Returns how many vectors the threshold for a rank may need. */
  static int vectors(int rank) {
    return 1 + (int) (rank / (1 - MOST_LOST));
  }

  /**
   * Returns how many values should be above the threshold.
   *
   * @param w at least {@code most} values, largest first
   * @param later the sum of the later edges' own tails, in the same unit
   */
  static int passedOn(double[] w, int rank, double later, int most) {
    double roughness =
        Arrays.stream(w).limit(rank).map(value -> Math.pow(value, 1 - ROUGHNESS)).sum();
    double gain = 0;
    for (int p = 0; p < most; p++) {
      gain += Math.min(MOST_LOST, later / roughness / Math.pow(w[p], ROUGHNESS));
      if (w[p] == 0 || p + 1 - rank > gain) {
        return p;
      }
    }
    return most;
  }
}
