package io.github.coreshape.packing;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class SplitSolverTest {
  /** A split whose two budgets are those of a random shape, or just short of them. */
  private record Case(Instance instance, long core, long factors) {
    static Case random(long seed, int order, int longest) {
      Instance instance = Instance.random(seed, order, longest);
      Random random = new Random(~seed);
      int[] ranks =
          Arrays.stream(instance.sequences()).mapToInt(a -> 1 + random.nextInt(a.length)).toArray();
      long leastFactors = Arrays.stream(instance.dims()).sum();
      return new Case(
          instance,
          Math.max(1, Instance.core(ranks) - random.nextInt(2)),
          Math.max(leastFactors, instance.factors(ranks) - random.nextInt(2)));
    }

    SplitProblem split() {
      return new SplitProblem(instance.problem(), core, factors, Integer.MAX_VALUE);
    }

    boolean fits(int[] ranks) {
      return Instance.core(ranks) <= core && instance.factors(ranks) <= factors;
    }
  }

  @Property(seed = "8", tries = 200)
  void integerProgramIsOptimal(@ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int order) {
    Case given = Case.random(seed, order, 8);
    Shape shape = new IntegerProgram().solve(given.split());
    given.instance.assertWithin(1 - 1e-8, shape, given::fits);
  }

  /** Guards the settings of ojAlgo, whose default cuts get some splits wrong. */
  @Property(seed = "18", tries = 300)
  void ojAlgoFindsTheOptimumOfAWholeSplit(@ForAll long seed) {
    Case given = Case.random(seed, 3, 8);
    SplitProblem split = given.split();
    KnapsackModel model = new KnapsackModel(split, split.space.smallest(), split.gainfulItems());
    given.instance.assertWithin(1 - 1e-8, Shape.of(model.integerOptimum()), given::fits);
  }

  @Test
  void anInterruptInsideOjAlgoCancels() {
    PackingProblem problem = PackingProblem.of(Decay.FLAT.sequences(3, 9, new Random(0)), 300);
    SplitProblem split = new SplitProblem(problem, 50, 200, Integer.MAX_VALUE);
    KnapsackModel model = new KnapsackModel(split, split.space.smallest(), split.gainfulItems());
    for (Executable solve : List.<Executable>of(model::integerOptimum, model::roundedVertex)) {
      Thread.currentThread().interrupt();
      try {
        assertThrows(CancellationException.class, solve);
      } finally {
        assertTrue(Thread.interrupted());
      }
    }
  }

  @Test
  void budgetsHoldExactlyWhereTheModelCannotTellThem() {
    // Raising both ranks costs one part in 4e15 too much.
    long length = 1_000_000_000_000_000L;
    double[][] sequences = {{3, 3}, {2, 2}};
    PackingProblem problem =
        PackingProblem.of(new long[] {length, length + 1}, sequences, 5 * length);
    SplitProblem split = new SplitProblem(problem, 4, 4 * length + 1, Integer.MAX_VALUE);
    assertEquals(Shape.of(2, 1), new IntegerProgram().solve(split));
    KnapsackModel model = new KnapsackModel(split, split.space.smallest(), split.gainfulItems());
    assertArrayEquals(new int[] {2, 1}, model.integerOptimum());
    assertTrue(split.isFeasible(new GuessAndRound(1).solve(split)));
  }

  /** Checked on the profit above the smallest shape, where the guarantee is hardest to keep. */
  @Property(seed = "9", tries = 120)
  void guessingAndRoundingKeepsTheorem44(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int guessed) {
    Case given = Case.random(seed, 7, 4);
    double epsilon = 2.0 / (guessed + 2) + 1e-9;
    SplitProblem split = given.split();
    int[] found = new GuessAndRound(epsilon).solve(split).toArray();
    assertTrue(given.fits(found));
    assertTrue(
        split.objective.profit(found)
            >= (1 - epsilon) * split.objective.profit(given.instance.best(given::fits)));
  }

  /** With ε = 1 nothing is guessed, so the answer is the rounded vertex alone. */
  @Property(seed = "10", tries = 150)
  void roundingAVertexLosesAtMostTwoItems(@ForAll long seed) {
    Case given = Case.random(seed, 24, 3);
    SplitProblem split = given.split();
    int[] rounded = new GuessAndRound(1).solve(split).toArray();
    List<SplitProblem.Item> items = split.gainfulItems();
    double relaxed = new KnapsackModel(split, split.space.smallest(), items).relaxedProfit();
    double heaviest = items.stream().mapToDouble(SplitProblem.Item::profit).max().orElse(0);
    assertTrue(given.fits(rounded));
    assertTrue(split.objective.profit(rounded) >= relaxed - 2.000001 * heaviest);
  }

  @Test
  void theLinearProgramFillsTheModesThatAreNotGuessed() {
    PackingProblem problem = PackingProblem.of(Decay.FLAT.sequences(12, 2, new Random(0)), 9999);
    Shape shape =
        new GuessAndRound(0.5).solve(new SplitProblem(problem, 1000, 99, Integer.MAX_VALUE));
    // Nine ranks of 2 fit the core, and only two are guessed.
    assertEquals(12 + 9, problem.objective(shape));
  }
}
