package io.github.coreshape.fit.tucker;

import io.github.coreshape.bound.Prover;
import io.github.coreshape.result.LowerBound;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Puts a lower bound on a Tucker fit, with every condition without which it could be beaten. */
public final class TuckerBound {
  /** The weakest shape attains the bound, so only what is lower by this share is ruled out. */
  private static final double SAME = 1e-9;

  /** Each set of whole modes takes a search of its own. */
  private static final int MOST_MODES = 6;

  private TuckerBound() {}

  /**
   * Returns the fit with what a prover has proven within a budget, and for an RRE if one was asked
   * for.
   */
  public static Result add(
      Result plain, Prover prover, ShapeSpace space, long budget, OptionalDouble maxRre) {
    Result fit = plain.with(LowerBound.of(plain, prover, budget, maxRre));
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
    double bound = fit.bound().rre().orElseThrow();
    Predicate<ShapeSpace> holds =
        other ->
            (bound == 0 || prover.rulesOut(bound * (1 - SAME), other, budget))
                && (maxRre.isEmpty()
                    || prover.rulesOut(
                        maxRre.getAsDouble(), other, fit.bound().parameters().orElseThrow() - 1));
    if (!holdsWithMoreModesWhole(space, 0, budget, holds)) {
      conditions.add(
          whole.isEmpty() ? "with a factor for each mode" : "a factor for each other mode");
    }
    Result scoped =
        !prover.wasCutShort(bound, fit.rre())
            ? fit
            : fit.withNote(
                "The lower bound is proven, but may be looser than usual: on this tensor, some"
                    + " certificates would cost far more than the fit.");
    for (String condition : conditions) {
      scoped = scoped.withScope(scope -> scope.provided(condition));
    }
    return scoped;
  }

  /**
   * Tells whether the bound also holds with any further modes, from some mode on, kept whole. With
   * many modes it gives up, and the fit states the condition.
   */
  private static boolean holdsWithMoreModesWhole(
      ShapeSpace space, int from, long budget, Predicate<ShapeSpace> holds) {
    for (int mode = from; mode < space.order(); mode++) {
      if (!space.isWhole(mode) && !space.isLimited(mode)) {
        ShapeSpace other = space.withWhole(mode);
        // A further whole mode only enlarges the core.
        if (ShapeSpace.coreCost(other.smallest()) <= budget
            && !(space.order() <= MOST_MODES
                && holds.test(other)
                && holdsWithMoreModesWhole(other, mode + 1, budget, holds))) {
          return false;
        }
      }
    }
    return true;
  }
}
