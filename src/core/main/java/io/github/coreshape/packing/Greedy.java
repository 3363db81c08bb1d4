package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;

/**
 * The two heuristics of Section 6.1. From the smallest shape, each raises by one the rank with the
 * best score, until no step that gains anything fits. Ties go to the lowest mode. Neither has a
 * guarantee.
 *
 * @param perCost false for HOSVD-greedy, which scores a step r → r′ by f(r′) − f(r); true for
 *     HOSVD-bang-for-buck, which divides that by cost(r′) − cost(r)
 */
record Greedy(boolean perCost) {
  int[] solve(PackingProblem problem) {
    int[] ranks = problem.space.smallest();
    for (int mode = bestStep(problem, ranks); mode >= 0; mode = bestStep(problem, ranks)) {
      ranks[mode]++;
    }
    return ranks;
  }

  /** Returns the mode to raise, or -1 if there is none. */
  private int bestStep(PackingProblem problem, int[] ranks) {
    Progress.check();
    long cost = problem.space.cost(ranks);
    int best = -1;
    double bestScore = -1;
    for (int mode = 0; mode < ranks.length; mode++) {
      int[] neighbour = ranks.clone();
      neighbour[mode]++;
      if (ranks[mode] < problem.objective.top(mode) && problem.fits(neighbour)) {
        double gain = problem.objective.gain(mode, neighbour[mode]);
        double score = perCost ? gain / (double) (problem.space.cost(neighbour) - cost) : gain;
        if (score > bestScore) {
          best = mode;
          bestScore = score;
        }
      }
    }
    return best;
  }
}
