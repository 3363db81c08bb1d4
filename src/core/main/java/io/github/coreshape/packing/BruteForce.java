package io.github.coreshape.packing;

import java.util.Arrays;
import java.util.stream.IntStream;

/** HOSVD-brute-force (Section 6.1): tries every feasible shape that pays for no zero. Optimal. */
final class BruteForce implements PackingSolver {
  @Override
  public PackingResult solve(PackingProblem problem) {
    Objective objective = problem.affordable();
    int[][] ranks = new int[problem.order()][];
    Arrays.setAll(
        ranks, n -> IntStream.rangeClosed(objective.least(n), objective.top(n)).toArray());
    Shape best =
        new Enumeration(objective, ranks, problem::fits, problem.cheapestFirst())
            .best("Brute force", "use the solver exact, which finds the same shape");
    return PackingResult.of(problem, best, Guarantee.OPTIMAL);
  }

  @Override
  public String toString() {
    return "brute-force";
  }
}
