package io.github.coreshape.packing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/**
 * Times the packing solvers and prints a Markdown table. Each set of problems is solved once to
 * warm the JVM, then each problem three times against the clock. A problem's time is its best; the
 * slowest of all single runs is shown too. The argument is the folder of reference results.
 */
public final class PackingBenchmark {
  private PackingBenchmark() {}

  public static void main(String[] args) throws IOException {
    System.out.println(
        "| problems | solver | answers | median ms | slowest problem, ms | slowest run, ms |");
    System.out.println("| --- | --- | --- | --- | --- | --- |");
    if (args.length > 0) {
      List<Published> optimal = Published.read(Path.of(args[0]), "hosvd-brute-force");
      published("brute-force rows", optimal, "exact", "brute-force");
      published("ip rows", Published.read(Path.of(args[0]), "hosvd-ip"), "ip", "ptas");
    }
    List<PackingProblem> small = seeded(8, 1, 3_000);
    Run exact = Run.of(small, "exact");
    Run peer = Run.of(small, "brute-force");
    String name = small.size() + " seeded, order 8, 100 values, budget 3,000";
    exact.print(name, exact.results.equals(peer.results) ? "as brute force" : "NOT as brute force");
    peer.print(name, "all solved");
    for (int order : new int[] {8, 12, 20}) {
      List<PackingProblem> large = seeded(order, 3, 10_000, 100_000, 1_000_000, 10_000_000);
      Run.of(large, "exact")
          .print(
              large.size() + " seeded, order " + order + ", 100 values, budgets 1e4 to 1e7",
              "all solved");
    }
  }

  /** Returns problems of every family of sequences, at every budget. */
  private static List<PackingProblem> seeded(int order, int repeats, long... budgets) {
    List<PackingProblem> problems = new ArrayList<>();
    Random random = new Random(order);
    for (Decay decay : Decay.values()) {
      for (long budget : budgets) {
        for (int repeat = 0; repeat < repeats; repeat++) {
          problems.add(PackingProblem.of(decay.sequences(order, 100, random), budget));
        }
      }
    }
    return problems;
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
      run.print(rows.size() + " fitted " + name, met + " objectives met, " + same + " same shapes");
    }
  }

  private record Run(
      String solver, List<PackingResult> results, List<Double> millis, double worst) {
    static Run of(List<PackingProblem> problems, String name) {
      PackingSolver solver = PackingSolvers.named(name, PackingSolvers.DEFAULT_EPSILON);
      List<PackingResult> results = problems.stream().map(solver::solve).toList();
      List<Double> millis = new ArrayList<>();
      double worst = 0;
      for (PackingProblem problem : problems) {
        double[][] sequences = new double[problem.order()][];
        Arrays.setAll(sequences, problem::sequence);
        double best = Double.POSITIVE_INFINITY;
        for (int run = 0; run < 3; run++) {
          long start = System.nanoTime();
          // Built anew, so that checks and prefix sums are timed and nothing cached is reused.
          solver.solve(PackingProblem.of(sequences, problem.budget()));
          double time = (System.nanoTime() - start) / 1e6;
          best = Math.min(best, time);
          worst = Math.max(worst, time);
        }
        millis.add(best);
      }
      return new Run(name, results, millis.stream().sorted().toList(), worst);
    }

    void print(String problems, String answers) {
      System.out.printf(
          Locale.ROOT,
          "| %s | `%s` | %s | %.2f | %.2f | %.2f |%n",
          problems,
          solver,
          answers,
          millis.get(millis.size() / 2),
          millis.get(millis.size() - 1),
          worst);
    }
  }
}
