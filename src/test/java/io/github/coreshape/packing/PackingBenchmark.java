package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/**
 * Times the packing solvers and prints a Markdown table. Each set of problems is solved once to
 * warm the JVM, then once more against the clock. The argument is the folder of reference results.
 */
public final class PackingBenchmark {
  private PackingBenchmark() {}

  public static void main(String[] args) throws IOException {
    System.out.println("| problems | solver | answers | median ms | slowest ms |");
    System.out.println("| --- | --- | --- | --- | --- |");
    if (args.length > 0) {
      List<Published> optimal = Published.read(Path.of(args[0]), "hosvd-brute-force");
      published("brute-force rows", optimal, "exact", "brute-force");
      published("ip rows", Published.read(Path.of(args[0]), "hosvd-ip"), "ip", "ptas");
    }
    for (int order : new int[] {8, 12, 20}) {
      List<PackingProblem> problems = new ArrayList<>();
      Random random = new Random(order);
      for (Decay decay : Decay.values()) {
        for (long budget = 10_000; budget <= 10_000_000; budget *= 10) {
          for (int repeat = 0; repeat < 3; repeat++) {
            problems.add(PackingProblem.of(decay.sequences(order, 100, random), budget));
          }
        }
      }
      String name = problems.size() + " seeded, order " + order + ", 100 values, budgets to 1e7";
      Run run = Run.of(problems, "exact");
      run.print(name, "all solved");
      try {
        PackingSolvers.bruteForce().solve(problems.get(problems.size() - 1));
      } catch (BadInputException refusal) {
        System.err.println("Order " + order + " at 1e7: " + refusal.getMessage());
      }
    }
  }

  private static void published(String name, List<Published> rows, String... solvers) {
    for (String solver : solvers) {
      Run run = Run.of(rows.stream().map(Published::problem).toList(), solver);
      int met = 0;
      int same = 0;
      for (int i = 0; i < rows.size(); i++) {
        met += rows.get(i).isMetBy(run.results.get(i)) ? 1 : 0;
        same += rows.get(i).shape().equals(run.results.get(i).shape()) ? 1 : 0;
      }
      run.print(
          rows.size() + " published " + name, met + " objectives met, " + same + " same shapes");
    }
  }

  private record Run(String solver, List<PackingResult> results, List<Double> millis) {
    static Run of(List<PackingProblem> problems, String name) {
      PackingSolver solver = PackingSolvers.named(name, PackingSolvers.DEFAULT_EPSILON);
      problems.forEach(solver::solve);
      List<PackingResult> results = new ArrayList<>();
      List<Double> millis = new ArrayList<>();
      for (PackingProblem problem : problems) {
        double[][] sequences = new double[problem.order()][];
        Arrays.setAll(sequences, problem::sequence);
        long start = System.nanoTime();
        // Built anew, so that checks and prefix sums are timed and nothing cached is reused.
        results.add(solver.solve(PackingProblem.of(sequences, problem.budget())));
        millis.add((System.nanoTime() - start) / 1e6);
      }
      return new Run(name, results, millis.stream().sorted().toList());
    }

    void print(String problems, String answers) {
      System.out.printf(
          Locale.ROOT,
          "| %s | `%s` | %s | %.2f | %.2f |%n",
          problems,
          solver,
          answers,
          millis.get(millis.size() / 2),
          millis.get(millis.size() - 1));
    }
  }
}
