package io.github.coreshape.fit.missing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tensor.Decomposition;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * Chooses ranks on held-back entries. It climbs a ladder of sizes, each twice the one before. At
 * each, the format chooses ranks for the tensor as the best attempt so far completes it.
 *
 * <p>The ladder does not depend on the budget, so a larger budget only adds to the choice.
 */
final class SizeSearch {
  /** The climb ends after this many sizes in a row that are no better: one may be chance. */
  private static final int MOST_STALLS = 2;

  /**
   * With small ranks and fewer entries than this for each number, a descent may end in a poor local
   * minimum. Spare ranks open ways out of it, so the climb then goes on past the budget.
   */
  private static final int ENOUGH_ENTRIES_PER_NUMBER = 6;

  /** It goes on to this multiple of the budget, which leaves room for two doublings. */
  private static final int MOST_OVERSHOOT = 6;

  /** Beyond this size weak ranks serve as spare ones, and climbing on would double the work. */
  private static final int LARGEST_SPARE_SIZE = 4096;

  /**
   * Components that hold this share of the error are dropped as a test. Four times as much often
   * passes it by chance, and guesses worse.
   */
  private static final double PRUNED_SHARE = 0.02;

  /** A budget that limits nothing, and that the climb may overshoot. */
  static final long ANY_SIZE = Long.MAX_VALUE / MOST_OVERSHOOT;

  final RidgeSearch ridges;
  private final CompleteFits complete;
  private final int count;
  final List<FoldFits> tried = new ArrayList<>();

  /** The highest rung so far. */
  private long top;

  SizeSearch(List<Fold> folds, CompleteFits complete, int count, Progress progress) {
    ridges = new RidgeSearch(folds, complete, progress);
    this.complete = complete;
    this.count = count;
  }

  /** Returns the best attempt within a budget, or a smaller one that is about as good. */
  FoldFits within(long budget) {
    FoldFits guide = climb(budget, attempt -> false);
    if (top > budget || (top > budget / 2 && top < budget && !guide.isExact())) {
      tried.add(ridges.next(guide, complete.asked(), new Goal.Within(budget)));
    }
    FoldFits best = tried.stream().reduce((a, b) -> b.beats(a) ? b : a).orElseThrow();
    return kept(ridges.tuned(complete.isFree() ? pruned(best) : best));
  }

  /** Returns an attempt at given ranks, which store this many numbers. */
  FoldFits atShape(Goal goal, long size) {
    return kept(ridges.tuned(ridges.next(climb(size, any -> false), complete.asked(), goal)));
  }

  /** Returns the best attempt up to the first size that reaches an RRE. */
  FoldFits towards(double maxRre) {
    return ridges.tuned(climb(ANY_SIZE, attempt -> attempt.rre() <= maxRre));
  }

  /** Fits the folds at the ranks and the ridge of a decomposition that has seen all entries. */
  FoldFits like(Decomposition model, double ridge, FoldFits guide) {
    Goal ranks = new Goal.AtShape(model.shape());
    return kept(ridges.run(ridges.reshaped(guide, 1, complete.like(model), ranks), ridge));
  }

  private FoldFits kept(FoldFits attempt) {
    tried.add(attempt);
    return attempt;
  }

  private FoldFits climb(long budget, Predicate<FoldFits> enough) {
    long most =
        count / ENOUGH_ENTRIES_PER_NUMBER < budget
            ? ShapeSpace.times(MOST_OVERSHOOT, budget)
            : budget;
    top = Math.min(complete.leastSize(), budget);
    FoldFits best = kept(ridges.first(complete.quick(), new Goal.Within(top)));
    for (int stalls = 0; top <= most / 2 && !best.isExact() && !enough.test(best); ) {
      // Among few entries, a structure of high rank does not show at all until its size is near.
      boolean searching = best.foundNothing() && top < count;
      if (!searching && (stalls >= MOST_STALLS || 2 * top > Math.max(budget, LARGEST_SPARE_SIZE))) {
        break;
      }
      top *= 2;
      Format format = top > budget ? complete.like(best.best()) : complete.quick();
      FoldFits attempt = ridges.next(best, format, new Goal.Within(top));
      if (top <= budget) {
        tried.add(attempt);
      }
      stalls = attempt.beats(best) ? 0 : stalls + 1;
      best = attempt.beats(best) ? attempt : best;
    }
    return best;
  }

  /** Drops the weakest components if that costs nothing. */
  private FoldFits pruned(FoldFits attempt) {
    double dropped = PRUNED_SHARE * Math.min(1, attempt.validationRre());
    Goal goal = new Goal.Reaching(Math.max(Goal.LEAST_RRE, dropped));
    List<Decomposition> smaller = ridges.reshaped(attempt, 0, complete.like(attempt.best()), goal);
    if (smaller.get(0).parameters() >= attempt.best().parameters()) {
      return attempt;
    }
    FoldFits next = ridges.run(smaller, attempt.ridge());
    return next.isExact() ? next : attempt.orBetter(next);
  }
}
