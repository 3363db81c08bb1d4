package io.github.coreshape.fit.tucker;

import io.github.coreshape.packing.RankLimits;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.svd.LargestTail;
import io.github.coreshape.tucker.Fit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Puts a lower bound on a Tucker fit, with every condition without which it could be beaten. */
final class TuckerBound {
  private TuckerBound() {}

  static Fit add(Fit fit, LargestTail certificate, ShapeSpace space, long budget) {
    List<String> conditions = new ArrayList<>();
    if (IntStream.range(0, space.order()).anyMatch(space::isLimited)) {
      conditions.add("within these rank limits");
    }
    List<String> whole =
        IntStream.range(0, space.order()).filter(space::isWhole).mapToObj(String::valueOf).toList();
    if (!whole.isEmpty()) {
      conditions.add(
          "with "
              + (whole.size() == 1 ? "mode " : "modes ")
              + String.join(", ", whole)
              + " kept whole");
    }
    int[] needed = certificate.needed().stream().mapToInt(rank -> rank).toArray();
    if (certificate.bound() > 0
        && affordsWithoutAFactor(space, space.limits(n -> n), needed, 0, budget)) {
      conditions.add(
          whole.isEmpty() ? "with a factor for each mode" : "a factor for each other mode");
    }
    Fit bounded = fit.withLowerBound(certificate.bound());
    for (String condition : conditions) {
      bounded = bounded.withScope(scope -> scope.provided(condition));
    }
    return bounded;
  }

  /**
   * Tells whether keeping more modes whole, from some mode on, could save enough for these ranks.
   */
  private static boolean affordsWithoutAFactor(
      ShapeSpace space, RankLimits limits, int[] needed, int from, long budget) {
    for (int mode = from; mode < space.order(); mode++) {
      if (!space.isWhole(mode) && !space.isLimited(mode)) {
        RankLimits more = limits.whole(mode);
        ShapeSpace other = new ShapeSpace(space.dims(), more);
        int[] ranks = other.smallest();
        Arrays.setAll(ranks, n -> Math.max(ranks[n], needed[n]));
        // A further whole mode only enlarges the core.
        if (other.affords(needed, budget)
            || (ShapeSpace.coreCost(ranks) <= budget
                && affordsWithoutAFactor(space, more, needed, mode + 1, budget))) {
          return true;
        }
      }
    }
    return false;
  }
}
