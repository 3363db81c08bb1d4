package io.github.coreshape.bound;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.CoreShape;
import io.github.coreshape.Fit;
import io.github.coreshape.Samples;
import io.github.coreshape.packing.Budget;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hosvd;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Spectra as flat as a network's weights pass little on, so one edge alone may prove the most. */
class FlatSpectraTest {
  @Test
  void theBoundIsNoWeakerThanThePapers() {
    Random random = new Random(1);
    double[] values = new double[12 * 384 * 1536];
    Arrays.setAll(values, i -> random.nextGaussian() * Math.pow(1 + i / 1536 % 384, -0.15));
    Tensor x = Tensor.of(values, 12, 384, 1536);
    int budget = 35_000;
    Hosvd hosvd = Hosvd.of(x);
    double lemma = 1;
    for (int a = 1; a <= 12; a++) {
      for (int b = 1; 12 * a + 384 * b + a * b + 1536 <= budget; b++) {
        int c = (budget - 12 * a - 384 * b) / (a * b + 1536);
        lemma =
            Math.min(
                lemma, Math.max(hosvd.tail(0, a), Math.max(hosvd.tail(1, b), hosvd.tail(2, c))));
      }
    }
    Fit fit = CoreShape.fit(x, Budget.of(budget));
    double bound = fit.rreLowerBound().orElseThrow();
    assertTrue(0.98 * lemma <= bound && bound <= fit.rre(), lemma + ", " + fit);
  }

  /** At a large budget the ranks reach into the noise, where many values lie near a threshold. */
  @Test
  void aTrainWhoseRanksReachIntoTheNoiseKeepsATightBound() {
    try (Tensor x = Samples.named("kinetic")) {
      Fit fit = CoreShape.on(x).format("tt").fit(Budget.percent(10));
      double gap = fit.rre() / fit.rreLowerBound().orElseThrow();
      assertTrue(1 <= gap && gap <= 1.2, "error over bound: " + gap);
    }
  }

  /** No mode is short enough for its whole Gram matrix. */
  @Test
  void longModesOfASparseTensorStillGetABound() {
    Random random = new Random(1);
    int[][] indices = new int[3][];
    Arrays.setAll(indices, mode -> random.ints(20_000, 0, 6_000).toArray());
    Tensor x = Tensor.sparse(indices, random.doubles(20_000, 1, 2).toArray(), 6_000, 6_000, 6_000);
    Fit fit = CoreShape.fit(x, Shape.of(14, 14, 14));
    double bound = fit.rreLowerBound().orElseThrow();
    assertTrue(0.95 * fit.rre() <= bound && bound <= fit.rre(), fit.toString());
  }
}
