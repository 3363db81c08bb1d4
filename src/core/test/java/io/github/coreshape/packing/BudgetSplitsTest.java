package io.github.coreshape.packing;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BudgetSplitsTest {
  @Property(seed = "4", tries = 60)
  void keepsTheGuaranteeOfTheorem46(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 4) int order,
      @ForAll @DoubleRange(min = 0.02, max = 0.33) double epsilon) {
    Instance instance = Instance.random(seed, order, 10);
    BudgetSplits ip = PackingSolvers.budgetSplits(epsilon);
    for (BudgetSplits solver : List.of(ip, ip.asPrinted(), PackingSolvers.ptas(epsilon))) {
      PackingResult result = solver.solve(instance.problem());
      assertEquals(1 - 3 * epsilon, result.guarantee().ratio());
      instance.assertWithin(1 - 3 * epsilon, result.shape(), instance::fits);
    }
  }

  /** At ε = 0.33 five items are guessed, so the other modes are left to the linear program. */
  @Property(seed = "5", tries = 15)
  void keepsItAtAnOrderThatGuessingDoesNotCover(@ForAll long seed) {
    Instance instance = Instance.random(seed, 8, 3);
    Shape shape = PackingSolvers.ptas(0.33).solve(instance.problem()).shape();
    instance.assertWithin((1 - 0.33) * (1 - 2 * 0.33), shape, instance::fits);
  }

  @Property(seed = "6", tries = 100)
  void smallPhaseFindsASmallOptimum(@ForAll long seed) {
    Instance instance = Instance.random(seed, 4, 4);
    Shape shape = PackingSolvers.ptas(0.25).asPrinted().solve(instance.problem()).shape();
    instance.assertWithin(1, shape, instance::fits);
  }

  @Property(seed = "7", tries = 40)
  void skippingLosesNothingAndTheTraceIsTrue(@ForAll long seed) {
    Instance instance = Instance.random(seed, 3, 14);
    PackingProblem problem = instance.problem();
    PackingResult skipping = PackingSolvers.ptas(0.25).solve(problem);
    PackingResult full = PackingSolvers.ptas(0.25).withoutSkipping().solve(problem);
    assertEquals(full.objective(), skipping.objective(), 1e-12 * full.objective());
    assertEquals(full.splits().size(), skipping.splits().size());
    for (BudgetSplit split : full.splits()) {
      int[] ranks = split.shape().orElseThrow().toArray();
      assertEquals(instance.budget(), split.coreBudget() + split.factorBudget());
      assertTrue(Instance.core(ranks) <= split.coreBudget());
      assertTrue(instance.factors(ranks) <= split.factorBudget());
      assertEquals(instance.value(ranks).doubleValue(), split.objective(), 1e-12);
    }
  }

  @Test
  void printedFormSweepsTheCoreBudgetOverThePowers() {
    PackingProblem problem = PackingProblem.of(Decay.FLAT.sequences(2, 10, new Random(0)), 60);
    List<BudgetSplit> trace = PackingSolvers.budgetSplits(0.25).asPrinted().solve(problem).splits();
    assertEquals(
        "[20, 30, 40, 50]",
        budgets(trace, BudgetSplit.Phase.SMALL).map(core -> 60 - core).boxed().toList().toString());
    assertArrayEquals(
        new long[] {1, 2, 3, 4, 5, 7, 9, 11, 14, 18, 22, 28, 35},
        budgets(trace, BudgetSplit.Phase.CORE_SWEEP).toArray());
    assertEquals(0, budgets(trace, BudgetSplit.Phase.FACTOR_SWEEP).count());
    assertTrue(
        trace.stream().anyMatch(split -> !split.solved() && Double.isNaN(split.objective())));
  }

  private static LongStream budgets(List<BudgetSplit> trace, BudgetSplit.Phase phase) {
    return trace.stream().filter(s -> s.phase() == phase).mapToLong(BudgetSplit::coreBudget);
  }

  @Test
  void checksASolverOfOnesOwnAndPromisesNothingForIt() {
    PackingProblem problem = PackingProblem.of(new double[][] {{9, 4, 1}, {8, 5, 1}}, 16);
    BudgetSplits ip = PackingSolvers.budgetSplits(0.25);
    assertEquals(0, ip.using(split -> Shape.of(1, 1)).solve(problem).guarantee().ratio());
    PackingProblemTest.assertRefused("3x3", () -> ip.using(split -> Shape.of(3, 3)).solve(problem));
  }

  @Test
  void givesTheSameAnswerAmongTiesOnEveryRun() {
    PackingProblem problem = PackingProblem.of(Decay.FLAT.sequences(4, 9, new Random(0)), 300);
    PackingResult first = PackingSolvers.budgetSplits(0.25).solve(problem);
    for (int run = 0; run < 3; run++) {
      assertEquals(first, PackingSolvers.budgetSplits(0.25).solve(problem));
    }
  }
}
