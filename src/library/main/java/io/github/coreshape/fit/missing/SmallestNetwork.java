package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Search;
import io.github.coreshape.result.Result;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import java.util.Comparator;

/**
 * The search for the fewest numbers that reach an RRE on the observed entries.
 *
 * <p>A fit of the completed tensor has no more error on the observed entries than on all, so the
 * format finds a size that is enough. The ridge is lowered until that size still reaches the RRE,
 * and then smaller sizes are tried.
 */
final class SmallestNetwork {
  /** Each ridge is at most this share of the one before, so that few descents are needed. */
  private static final double MOST_RIDGE_FACTOR = 0.5;

  /** After this many, the ridge is too small to matter. */
  private static final int MOST_RIDGES = 40;

  /** The search ends when it knows the least size to this share, since each try is a descent. */
  private static final double SIZE_RESOLUTION = 0.02;

  private final Observed entries;
  private final CompleteFits complete;
  private final double target;

  /** The ridge of the last result. It starts at that of the guide. */
  double ridge;

  SmallestNetwork(Observed entries, CompleteFits complete, double maxRre, double ridge) {
    this.ridge = ridge;
    this.entries = entries;
    this.complete = complete;
    target = Goal.target(maxRre);
  }

  /**
   * Returns the smallest model found, or else the nearest, starting from the guesses of another.
   */
  Decomposition from(Decomposition guide) {
    Decomposition best = enough(guide);
    long failed = entries.rreOf(best) <= target ? complete.leastSize() - 1 : best.parameters();
    double cut = 4 * SIZE_RESOLUTION;
    while (best.parameters() - failed > 1 + SIZE_RESOLUTION * best.parameters()) {
      long size =
          Math.max((long) (best.parameters() * (1 - cut)), (failed + best.parameters()) / 2);
      Decomposition smaller;
      try (Tensor filled = entries.among(best, 1)) {
        Result start = complete.like(best).fit(filled, new Goal.Within(size));
        smaller = Lbfgs.descend(start.decomposition(), ridge, entries);
      }
      if (entries.rreOf(smaller) <= target) {
        best = smaller;
        cut *= 2;
      } else {
        failed = size;
      }
    }
    return best;
  }

  private Decomposition enough(Decomposition guide) {
    Decomposition start;
    try (Tensor filled = entries.among(guide, 1)) {
      double share = entries.energy == 0 ? 1 : entries.energy / Math.pow(filled.norm(), 2);
      start = complete.asked().fit(filled, new Nearest(target * share)).decomposition();
    }

    for (int tries = 0; tries < MOST_RIDGES; tries++) {
      Decomposition model = Lbfgs.descend(start, ridge, entries);
      double rre = entries.rreOf(model);
      if (rre <= target) {
        return model;
      }
      // The error grows as the ridge's square.
      ridge *= Math.min(MOST_RIDGE_FACTOR, Math.sqrt(target / rre));
    }
    return start;
  }

  /** As {@link Goal.Reaching}, but content with the nearest fit: a descent may do the rest. */
  private record Nearest(double maxRre) implements Goal {
    @Override
    public Result pursue(Search search) {
      return search.reaching(Math.max(maxRre, LEAST_RRE));
    }

    @Override
    public Comparator<Result> bestFirst() {
      return BY_SIZE.thenComparing(BY_ERROR);
    }
  }
}
