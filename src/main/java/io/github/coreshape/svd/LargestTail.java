package io.github.coreshape.svd;

import io.github.coreshape.base.Internal;
import io.github.coreshape.packing.ShapeSpace;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * A lower bound on the RRE of every decomposition within a budget, for Tucker and for trees.
 *
 * <p>Each rank of a decomposition cuts the modes in two. By Eckart and Young (Lemma A.3), an RRE
 * below that cut's tail at rank r needs a rank above r. Raise the rank with the largest tail, again
 * and again: when the ranks needed cannot be had, that tail is the bound.
 *
 * @param bound the RRE that nothing within the budget is below
 * @param needed the ranks that any lower RRE would take
 */
@Internal
public record LargestTail(double bound, List<Integer> needed) {
  /** Numbers that the true tails are not below. */
  public interface Tails {
    /** Returns the share of ‖X‖² that a rank of one cut loses at least. */
    double past(int cut, int rank);
  }

  /**
   * Proves the bound of Tucker decompositions, in which a mode that is kept whole loses nothing.
   */
  public static LargestTail ofTucker(ShapeSpace space, long budget, Tails tails) {
    return of(
        space.order(),
        (mode, rank) -> space.isWhole(mode) ? 0 : tails.past(mode, rank),
        needed -> space.affords(needed, budget));
  }

  /**
   * Proves the bound, given a test that passes for all least ranks that the budget could pay for.
   */
  public static LargestTail of(int cuts, Tails tails, Predicate<int[]> affordable) {
    int[] needed = new int[cuts];
    Arrays.fill(needed, 1);
    double bound = 0;
    while (cuts > 0) {
      int worst = 0;
      for (int cut = 1; cut < cuts; cut++) {
        if (tails.past(cut, needed[cut]) > tails.past(worst, needed[worst])) {
          worst = cut;
        }
      }
      bound = tails.past(worst, needed[worst]++);
      if (bound == 0 || !affordable.test(needed)) {
        break;
      }
    }
    return new LargestTail(bound, Arrays.stream(needed).boxed().toList());
  }
}
