package io.github.coreshape.packing;

import static org.junit.jupiter.api.Assertions.assertEquals;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class CoreOnlyPackingTest {
  @Test
  void solvesASmallCaseAndRefusesBadEpsilons() {
    CoreOnlyPacking knapsack = CoreOnlyPacking.of(new double[][] {{9, 4, 1}, {8, 5, 2}}, 6);
    assertEquals(Shape.of(2, 3), knapsack.solve(0.01).shape());
    PackingProblemTest.assertRefused("cells", () -> knapsack.solve(1e-12));
    PackingProblemTest.assertRefused("Epsilon 0.0", () -> knapsack.solve(0));
  }

  @Property(seed = "14", tries = 300)
  void keepsTheorem41(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 4) int order,
      @ForAll @IntRange(min = 1, max = 200) int budget,
      @ForAll @DoubleRange(min = 0.01, max = 1) double epsilon) {
    Instance instance = Instance.random(seed, order, 7);
    PackingResult result = CoreOnlyPacking.of(instance.sequences(), budget).solve(epsilon);
    instance.assertWithin(1 - epsilon, result.shape(), r -> Instance.core(r) <= budget);
    assertEquals(Instance.core(result.shape().toArray()), result.cost());
  }
}
