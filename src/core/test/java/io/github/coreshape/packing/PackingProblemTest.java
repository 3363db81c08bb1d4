package io.github.coreshape.packing;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class PackingProblemTest {
  private static final double[][] SEQUENCES = {{9, 4, 1}, {8, 5, 1}};

  @Test
  void followsDefinition() {
    PackingProblem problem = PackingProblem.of(SEQUENCES, 16);
    assertEquals(26, problem.objective(Shape.of(2, 2)));
    assertEquals(16, problem.cost(Shape.of(2, 2)));
    assertTrue(problem.isFeasible(Shape.of(2, 2)));
    assertFalse(problem.withBudget(15).isFeasible(Shape.of(2, 2)));
    assertFalse(problem.withBudget(99).isFeasible(Shape.of(4, 1)));
    assertFalse(problem.isFeasible(Shape.of(1)));
    assertEquals(
        "Shape 2x2: objective 26, cost 16. Optimal: no feasible shape has a larger objective.",
        PackingSolvers.exact().solve(problem).toString());
  }

  @Test
  void spellsObjectivesSoThatCloseOnesDiffer() {
    Map.of(120_592_701_955_651.25, "1.20592701956e+14", 0.1 + 0.2, "0.3", 1.5e-200, "1.5e-200")
        .forEach(
            (value, text) -> {
              PackingResult result =
                  PackingSolvers.exact().solve(PackingProblem.of(new double[][] {{value}}, 2));
              assertTrue(result.toString().contains("objective " + text + ","), result.toString());
            });
  }

  @Test
  void keepsItsOwnCopies() {
    double[][] sequences = {{2, 1}};
    PackingProblem problem = PackingProblem.of(sequences, 9);
    sequences[0][0] = 7;
    problem.sequence(0)[1] = 7;
    assertArrayEquals(new double[] {2, 1}, problem.sequence(0));
  }

  @Test
  void countsMissingValuesAsZeros() {
    long[] dims = {1_000_000_000_000L, 5};
    PackingProblem problem = PackingProblem.of(dims, new double[][] {{3, 2}, {}}, Long.MAX_VALUE);
    assertEquals(5, problem.objective(Shape.of(1_000_000, 5)));
    for (String name : PackingSolvers.NAMES) {
      assertEquals(Shape.of(2, 1), PackingSolvers.named(name, 0.25).solve(problem).shape(), name);
    }
  }

  @Test
  void costsCannotOverflow() {
    double[][] sequences = Decay.FLAT.sequences(64, 2, new Random(0));
    PackingProblem problem = PackingProblem.of(sequences, Long.MAX_VALUE);
    assertFalse(problem.isFeasible(Shape.of(IntStream.range(0, 64).map(n -> 2).toArray())));
    assertEquals(64 + 62, PackingSolvers.exact().solve(problem).objective());
    assertEquals(64 + 62, PackingSolvers.greedy().solve(problem).objective());
  }

  @Test
  void refusesBadInputByName() {
    assertRefused("mode 1 is 2.0 at index 1", () -> problemOf(1, 2));
    assertRefused("-1.0 at index 1", () -> problemOf(1, -1));
    assertRefused("NaN at index 0", () -> problemOf(Double.NaN));
    assertRefused("Infinity at index 0", () -> problemOf(Double.POSITIVE_INFINITY));
    assertRefused("add up", () -> problemOf(1e308, 1e308));
    assertRefused("length 0", () -> problemOf());
    assertRefused("no sequences", () -> PackingProblem.of(new double[0][], 9));
    assertRefused("the least is 7", () -> PackingProblem.of(SEQUENCES, 6));
    assertRefused("for 1 modes", () -> PackingProblem.of(new long[] {3}, SEQUENCES, 99));
    assertRefused(
        "3 values but length 2", () -> PackingProblem.of(new long[] {2, 3}, SEQUENCES, 99));
    assertRefused("Rank 4 of mode 0", () -> PackingProblem.of(SEQUENCES, 9).cost(Shape.of(4, 1)));
  }

  private static void problemOf(double... sequence) {
    PackingProblem.of(new double[][] {{1}, sequence}, 99);
  }

  static void assertRefused(String cause, Executable call) {
    String message = assertThrows(BadInputException.class, call).getMessage();
    assertTrue(message.contains(cause), message);
  }
}
