package io.github.coreshape.tree;

import io.github.coreshape.tree.TreeSpectra.Cut;
import java.util.Comparator;
import java.util.List;

/**
 * A lower bound on the RRE of every network of one layout within a budget.
 *
 * <p>By Eckart and Young, an RRE below an edge's tail at rank r needs a matricization of rank above
 * r. Raise the rank with the largest tail, again and again: when the ranks needed no longer fit the
 * budget, that tail is the bound. The proof is in docs/trees.md.
 */
final class TreeCertificate {
  private TreeCertificate() {}

  static double lowerBound(TreeLayout layout, List<Cut> cuts, long budget) {
    int[] needed = layout.ones();
    Comparator<Integer> byTail = Comparator.comparingDouble(e -> cuts.get(e).provenTail(needed[e]));
    while (needed.length > 0) {
      int worst = layout.edges().boxed().max(byTail).orElseThrow();
      double bound = cuts.get(worst).provenTail(needed[worst]++);
      if (bound == 0 || layout.leastCost(needed) > budget) {
        return bound;
      }
    }
    return 0;
  }
}
