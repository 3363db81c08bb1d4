package io.github.coreshape.fit.cp;

import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** Searches over one rank, in few tries: it is doubled, and then the last step is bisected. */
public final class RankLadder {
  /** A rank is sought to within this share, since each try is a whole fit. */
  private static final double RESOLUTION = 0.03;

  /** Up to this rank the doubling goes on without a gain: structure may need a few components. */
  private static final int ALWAYS_TRIED = 4;

  private RankLadder() {}

  /** Returns the least rank that is enough, or else the most that is allowed. */
  static int first(int most, IntPredicate isEnough) {
    int failed = 0;
    int rank = 1;
    while (!isEnough.test(rank)) {
      if (rank == most) {
        return most;
      }
      failed = rank;
      rank = Math.min(2 * rank, most);
    }
    while (isWide(failed, rank)) {
      int middle = (failed + rank) / 2;
      if (isEnough.test(middle)) {
        rank = middle;
      } else {
        failed = middle;
      }
    }
    return rank;
  }

  /** Returns the rank of the least score, which should fall and then rise. None is tried twice. */
  public static int best(int most, IntToDoubleFunction score) {
    TreeMap<Integer, Double> tried = new TreeMap<>();
    for (int next = 1; ; ) {
      tried.put(next, score.applyAsDouble(next));
      int best = Collections.min(tried.entrySet(), Map.Entry.comparingByValue()).getKey();
      int top = tried.lastKey();
      int below = Objects.requireNonNullElse(tried.lowerKey(best), best);
      int above = Objects.requireNonNullElse(tried.higherKey(best), best);
      if (top < most && (top == best || top < ALWAYS_TRIED)) {
        next = Math.min(2 * top, most);
      } else if (isWide(below, best) || isWide(best, above)) {
        next = (best + (best - below >= above - best ? below : above)) / 2;
      } else {
        return best;
      }
    }
  }

  private static boolean isWide(int from, int to) {
    return to - from > Math.max(1, RESOLUTION * to);
  }
}
