package io.github.coreshape.packing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.shapes.Objective;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BranchAndBoundTest {
  @Property(seed = "1", tries = 600)
  void findsTheCheapestTrueOptimum(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 5) int order) {
    Instance instance = Instance.random(seed, order, 6);
    PackingResult exact = PackingSolvers.exact().solve(instance.problem());
    int[] best = instance.best(instance::fits);
    assertEquals(0, instance.value(best).compareTo(instance.value(exact.shape().toArray())));
    assertEquals(instance.cost(best), exact.cost());
    assertEquals(PackingSolvers.bruteForce().solve(instance.problem()), exact);
  }

  /** These are large enough for the Lagrangian bound to be used. */
  @Property(seed = "2", tries = 100)
  void agreesWithBruteForceWhereItPrunes(
      @ForAll long seed, @ForAll @IntRange(min = 6, max = 8) int order) {
    PackingProblem wide = Instance.random(seed, order, 30).problem();
    long least = 1 + Arrays.stream(wide.dims()).sum();
    PackingProblem problem = wide.withBudget(least + new Random(seed).nextInt(200, 1200));
    assertEquals(PackingSolvers.bruteForce().solve(problem), PackingSolvers.exact().solve(problem));
  }

  @Property(seed = "3", tries = 100)
  void boundsTheLossFromBelow(@ForAll long seed) {
    Instance instance = Instance.random(seed, 4, 7);
    PackingProblem problem = instance.problem();
    Objective objective = problem.affordable();
    LagrangianBound bound = new LagrangianBound(problem, objective, new int[] {0, 1, 2, 3});
    int[] best = instance.best(instance::fits);
    for (int depth = 0; depth < 4; depth++) {
      int[] fixed = Arrays.copyOf(best, depth);
      double open = IntStream.range(depth, 4).mapToDouble(n -> objective.loss(n, best[n])).sum();
      assertTrue(bound.openLoss(depth, Instance.core(fixed), instance.factors(fixed)) <= open);
    }
  }

  @Test
  void smallValuesDecideBesideALargeLoss() {
    // One of the two 1s must go either way, and then 1e-20 against 1e-30 settles the rest.
    double[][] sequences = {{1, 1}, {1, 1}, {1, 1e-30}, {1, 1e-20}};
    PackingProblem problem = PackingProblem.of(new long[] {100, 100, 2, 3}, sequences, 312);
    assertEquals(Shape.of(1, 2, 1, 2), PackingSolvers.exact().solve(problem).shape());
  }

  @ParameterizedTest
  @EnumSource
  void isUnmovedByScaleAndBeatsTheHeuristicsAtHighOrder(Decay decay) {
    for (int order : new int[] {8, 20}) {
      double[][] sequences = decay.sequences(order, 100, new Random(order));
      PackingProblem problem = PackingProblem.of(sequences, 10_000_000);
      PackingResult exact = PackingSolvers.exact().solve(problem);
      assertTrue(problem.isFeasible(exact.shape()));
      assertTrue(exact.objective() >= PackingSolvers.greedy().solve(problem).objective());
      assertTrue(exact.objective() >= PackingSolvers.bangForBuck().solve(problem).objective());
      for (int exponent : new int[] {-700, 700}) {
        double[][] scaled = new double[order][];
        Arrays.setAll(
            scaled, n -> Arrays.stream(sequences[n]).map(a -> Math.scalb(a, exponent)).toArray());
        PackingProblem same = PackingProblem.of(scaled, problem.budget());
        assertEquals(exact.shape(), PackingSolvers.exact().solve(same).shape());
      }
    }
  }
}
