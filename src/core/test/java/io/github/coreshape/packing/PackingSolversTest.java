package io.github.coreshape.packing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.coreshape.base.BadInputException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.function.Predicate;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class PackingSolversTest {
  @Property(seed = "15", tries = 60)
  void everySolverHonoursLimitsAndPaysForNoZero(@ForAll long seed) {
    Instance instance = Instance.random(seed, 5, 5);
    long[] dims = instance.dims();
    dims[0] = instance.sequences()[0].length;
    int fixed = 1 + new Random(seed).nextInt(instance.sequences()[1].length);
    RankLimits limits = RankLimits.none().whole(0).fixed(1, fixed).atMost(2, 2);
    long budget = instance.budget() + dims[0] * fixed + dims[1] * fixed;
    Predicate<int[]> allowed =
        r ->
            r[0] == dims[0]
                && r[1] == fixed
                && r[2] <= 2
                && instance.cost(r) - dims[0] * dims[0] <= budget;
    PackingProblem problem = PackingProblem.of(dims, instance.sequences(), budget, limits);
    for (String name : PackingSolvers.NAMES) {
      PackingResult result = PackingSolvers.named(name, 0.1).solve(problem);
      instance.assertWithin(result.guarantee().ratio(), result.shape(), allowed);
      for (int mode = 2; mode < 5; mode++) {
        int rank = result.shape().rank(mode);
        assertTrue(rank == 1 || instance.sequences()[mode][rank - 1] > 0, name);
      }
    }
  }

  @Test
  void bangForBuckDividesByTheCostOfTheStep() {
    // From 3x1 the steps gain 4 for 5 and 8 for 13, so mode 0 wins. With the cost counted from 1x1
    // they would gain 4 for 15 and 8 for 23, and mode 1 would.
    double[][] sequences = {{9, 4, 4, 4}, {9, 8}};
    PackingProblem problem = PackingProblem.of(new long[] {4, 10}, sequences, 38);
    assertEquals(Shape.of(4, 1), PackingSolvers.bangForBuck().solve(problem).shape());
    assertEquals(Shape.of(3, 2), PackingSolvers.greedy().solve(problem).shape());
  }

  /** Modes that each sum to 1 stand for a tensor of norm 1, whose RRE is at most its surrogate. */
  @Property(seed = "16", tries = 40)
  void lemma37BoundsTheExtraSurrogateLoss(
      @ForAll long seed, @ForAll @DoubleRange(min = 0.1, max = 0.99) double error) {
    Random random = new Random(seed);
    double[][] spectra = Decay.POWER_LAW.sequences(3, 30, random);
    for (double[] spectrum : spectra) {
      double total = Arrays.stream(spectrum).sum();
      Arrays.setAll(spectrum, i -> spectrum[i] / total);
    }
    PackingProblem problem = PackingProblem.of(spectra, random.nextInt(91, 5000));
    double optimum = PackingSolvers.bruteForce().solve(problem).objective();
    for (String name : List.of("ptas", "grid")) {
      PackingResult result =
          PackingSolvers.named(name, PackingSolvers.epsilonForRreError(error, 3)).solve(problem);
      assertTrue(result.guarantee().ratio() >= 1 - error / 3 - 1e-15);
      assertTrue(3 - result.objective() <= 3 - optimum + error);
    }
  }

  @Test
  void refusesSearchesOfHoursWithTheCountAndTheMend() {
    PackingProblem problem =
        PackingProblem.of(Decay.POWER_LAW.sequences(20, 100, new Random(0)), 10_000_000);
    for (PackingSolver solver :
        List.of(
            PackingSolvers.bruteForce(),
            PackingSolvers.grid(0.1),
            PackingSolvers.ptas(0.25),
            PackingSolvers.ptas(0.001),
            PackingSolvers.budgetSplits(1e-300))) {
      String message =
          assertThrows(BadInputException.class, () -> solver.solve(problem)).getMessage();
      assertTrue(message.matches(".*(estimated|at least) \\d.*solver exact.*"), message);
    }
  }

  @Test
  void refusesBadNamesAndEpsilons() {
    PackingProblemTest.assertRefused("'fast'", () -> PackingSolvers.named("fast", 0.25));
    for (String name : List.of("ip", "ptas", "grid")) {
      for (double epsilon : new double[] {0, -1, 1.5, Double.NaN}) {
        PackingProblemTest.assertRefused(
            "Epsilon " + epsilon, () -> PackingSolvers.named(name, epsilon));
      }
    }
    PackingProblemTest.assertRefused("below 1/3", () -> PackingSolvers.ptas(0.5));
    PackingProblemTest.assertRefused("above 0", () -> PackingSolvers.epsilonForRreError(0, 3));
  }

  @Test
  void everySolverStopsOnAnInterruptAndWorksAfterwards() {
    PackingProblem problem = PackingProblem.of(new double[][] {{9, 4, 1}, {8, 5, 1}}, 16);
    for (String name : PackingSolvers.NAMES) {
      PackingSolver solver = PackingSolvers.named(name, 0.25);
      Thread.currentThread().interrupt();
      try {
        assertThrows(CancellationException.class, () -> solver.solve(problem), name);
      } finally {
        Thread.interrupted();
      }
      assertEquals(Shape.of(2, 2), solver.solve(problem).shape(), name);
    }
  }

  @Test
  void ojAlgoIsSilent() throws IOException, InterruptedException {
    assertEquals("", runFresh("ip"));
  }

  @Test
  void exactLoadsNoOjAlgo() throws IOException, InterruptedException {
    String loaded = runFresh("exact", "-verbose:class");
    assertTrue(loaded.contains("BranchAndBound"));
    assertFalse(loaded.contains("org.ojalgo"));
  }

  /** Returns all that a new JVM prints while it solves one problem. */
  private static String runFresh(String solver, String... options)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(options));
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), Solve.class.getName(), solver));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    // The JVM itself announces these.
    builder.environment().keySet().removeIf(name -> name.matches(".*JAVA.*OPTIONS"));
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), output);
    return output;
  }

  static final class Solve {
    private Solve() {}

    public static void main(String[] args) {
      double[][] sequences = Decay.POWER_LAW.sequences(3, 10, new Random(0));
      PackingSolvers.named(args[0], 0.25).solve(PackingProblem.of(sequences, 200));
    }
  }
}
