package io.github.coreshape.fit.many;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.ManyFitterTest;
import io.github.coreshape.Samples;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Hooi;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RankChoicesTest {
  /** One tensor's part of the bound, where no slack of the price can hide a fault. */
  @Property(tries = 25, seed = "4")
  void noFitCostsLessThanIsProven(@ForAll long seed) {
    Random random = new Random(seed);
    int order = random.nextInt(2, 5);
    long[] dims = random.longs(order, 2, order == 4 ? 4 : 7).toArray();
    Tensor x = Samples.synthetic(seed, dims, random.nextDouble(1.5), random.nextDouble(0.3));
    double[] least = ManyFitterTest.leastBySize(x, Hooi.standard());
    RankChoices choices = new RankChoices("x", 1, dims, Set.of());
    choices.findCurve(x);
    assertEquals(Arrays.stream(least).filter(Double::isInfinite).count(), choices.leastSize());
    for (double ofAll : new double[] {0.02, 0.1, 0.4, 1.5}) {
      double price = ofAll / (double) x.size();
      double cost =
          IntStream.range(0, least.length)
              .mapToDouble(n -> least[n] + price * n)
              .min()
              .orElseThrow();
      double proven = choices.leastCost(x, price);
      assertTrue(proven <= cost * (1 + 1e-12), proven + " > " + cost);
      assertTrue(proven >= (order == 2 ? 1 - 1e-6 : 0.7) * cost, proven + " for " + cost);
    }
  }
}
