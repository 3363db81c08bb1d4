package io.github.coreshape.packing.hardness;

import io.github.coreshape.packing.PackingProblem;

/**
 * Small problems on which a greedy rule of Section 6.1 loses clearly.
 *
 * <pre>{@code
 * PackingSolvers.greedy().solve(GreedyTraps.forGreedy()).objective()   // 29
 * PackingSolvers.exact().solve(GreedyTraps.forGreedy()).objective()    // 100
 * }</pre>
 */
public final class GreedyTraps {
  private GreedyTraps() {}

  /**
   * Returns a problem on which {@code greedy} keeps 29 of 100. It spends the budget on one value of
   * 10 in a long mode, where nine values of 9 in a short mode would have fitted.
   */
  public static PackingProblem forGreedy() {
    double[][] sequences = {{10, 10}, {9, 9, 9, 9, 9, 9, 9, 9, 9, 9}};
    return PackingProblem.of(new long[] {100, 10}, sequences, 212);
  }

  /**
   * Returns a problem on which {@code bang-for-buck} keeps 32 of 61. It takes a bargain worth 1,
   * after which the value of 30 no longer fits.
   */
  public static PackingProblem forBangForBuck() {
    return PackingProblem.of(new long[] {2, 100}, new double[][] {{1, 1}, {30, 30}}, 204);
  }
}
