package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;

/**
 * HOSVD-greedy (Section 6.1): from the smallest shape, raises by one the rank that gains most,
 * until no step that gains anything fits. Ties go to the lowest mode. No guarantee.
 */
class Greedy implements PackingSolver {
  /** Returns the merit of a step that raises f by {@code gain} and the cost by {@code price}. */
  double score(double gain, long price) {
    return gain;
  }

  @Override
  public final PackingResult solve(PackingProblem problem) {
    int[] ranks = problem.space.smallest();
    for (int mode = bestStep(problem, ranks); mode >= 0; mode = bestStep(problem, ranks)) {
      ranks[mode]++;
    }
    return PackingResult.of(problem, Shape.of(ranks), Guarantee.NONE);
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
        double score = score(gain, problem.space.cost(neighbour) - cost);
        if (score > bestScore) {
          best = mode;
          bestScore = score;
        }
      }
    }
    return best;
  }

  @Override
  public String toString() {
    return "greedy";
  }
}
