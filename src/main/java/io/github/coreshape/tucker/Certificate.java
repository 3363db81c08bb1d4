package io.github.coreshape.tucker;

import io.github.coreshape.packing.ShapeSpace;
import java.util.Arrays;

/**
 * A lower bound on the RRE of every Tucker decomposition within a budget.
 *
 * <p>By Lemma A.3, an RRE below the tail of mode n at rank r needs an unfolding of rank above r.
 * Raise the rank with the largest tail, again and again: when the ranks needed no longer fit the
 * budget, that tail is the bound. The core's unfolding has such a rank only if it has as many
 * columns as rows, so the core also holds at least the square of each needed rank.
 */
final class Certificate {
  private Certificate() {}

  static double lowerBound(Hosvd hosvd, long budget) {
    int[] needed = new int[hosvd.space.order()];
    Arrays.fill(needed, 1);
    while (true) {
      int worst = 0;
      for (int mode = 1; mode < needed.length; mode++) {
        if (tail(hosvd, mode, needed) > tail(hosvd, worst, needed)) {
          worst = mode;
        }
      }
      double bound = tail(hosvd, worst, needed);
      if (bound == 0
          || ++needed[worst] > hosvd.space.most(worst)
          || leastCost(hosvd.space, needed) > budget) {
        return bound;
      }
    }
  }

  private static double tail(Hosvd hosvd, int mode, int[] needed) {
    return hosvd.space.isWhole(mode) ? 0 : hosvd.provenTail(mode, needed[mode]);
  }

  private static long leastCost(ShapeSpace space, int[] needed) {
    int[] ranks = space.smallest();
    Arrays.setAll(ranks, mode -> Math.max(ranks[mode], needed[mode]));
    long largest = Arrays.stream(needed).max().orElseThrow();
    return ShapeSpace.plus(
        Math.max(ShapeSpace.coreCost(ranks), largest * largest), space.factorCost(ranks));
  }
}
