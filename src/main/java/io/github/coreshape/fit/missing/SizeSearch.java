package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Goal;
import io.github.coreshape.packing.ShapeSpace;
import io.github.coreshape.tucker.SizeTried;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * Chooses ranks on held-back entries. It climbs a ladder of sizes, each twice the one before. At
 * each, the format chooses ranks for the tensor as the best attempt so far completes it.
 *
 * <p>The ladder does not depend on the budget, so a larger budget only adds to the choice.
 */
final class SizeSearch {
  /** The climb ends after this many sizes that are no better. */
  private static final int PATIENCE = 2;

  /** Above this RRE, the structure may need more ranks before it shows at all. */
  private static final double NOTHING_FOUND = 0.5;

  /** With fewer entries than this for each number, a descent may end in a poor local minimum. */
  private static final int FEW_ENTRIES = 6;

  /** Spare ranks open ways out of it, so the climb then goes on to this multiple of the size. */
  private static final int SPARE = 6;

  /** Components that together hold under this share of the error are dropped on probation. */
  private static final double NEGLIGIBLE = 0.05;

  private final Attempts attempts;
  private final Shapers shapers;
  private final List<Attempt> tried = new ArrayList<>();

  /** The highest rung so far. */
  private long top;

  SizeSearch(Attempts attempts, Shapers shapers) {
    this.attempts = attempts;
    this.shapers = shapers;
  }

  /** Returns the best attempt within a budget, or a smaller one that is about as good. */
  Attempt within(long budget) {
    Attempt guide = climb(budget, attempt -> false);
    if (guide.model().parameters() > budget || top > budget / 2 && top != budget) {
      tried.add(attempts.next(guide, shapers.asked(), new Goal.Within(budget)));
    }
    Attempt best =
        tried.stream()
            .filter(attempt -> attempt.model().parameters() <= budget)
            .reduce((smaller, larger) -> larger.beats(smaller) ? larger : smaller)
            .orElseThrow();
    best = attempts.polished(best);
    best = shapers.isFree() ? pruned(best) : best;
    tried.add(best);
    return best;
  }

  /** Returns an attempt at given ranks, which store this many numbers. */
  Attempt atShape(Goal goal, long size) {
    Attempt attempt =
        attempts.polished(attempts.next(climb(size, any -> false), shapers.asked(), goal));
    tried.add(attempt);
    return attempt;
  }

  /** Returns the best attempt up to the first size that reaches an RRE. */
  Attempt towards(double maxRre) {
    return attempts.polished(climb(Long.MAX_VALUE / SPARE, attempt -> attempt.rre() <= maxRre));
  }

  /** Returns an attempt with the ranks and the ridge of a model, which has seen all entries. */
  Attempt like(Model model, Attempt guide) {
    Goal ranks = new Goal.AtShape(model.wiring.source.shape());
    Model start = guide.model().reshaped(attempts.fitted, 1, shapers.like(model), ranks);
    Attempt attempt = attempts.run(start.withRidge(model.ridge));
    tried.add(attempt);
    return attempt;
  }

  private Attempt climb(long budget, Predicate<Attempt> enough) {
    int count = attempts.fitted.count();
    long most = count / FEW_ENTRIES < budget ? ShapeSpace.times(SPARE, budget) : budget;
    top = Math.min(shapers.leastSize(), budget);
    Attempt best = attempts.first(shapers.asked(), new Goal.Within(top));
    tried.add(best);
    for (int stalls = 0; top <= most / 2 && !best.isExact() && !enough.test(best); ) {
      boolean searching = best.validationRre() > NOTHING_FOUND && top < count;
      if (stalls >= (top > budget ? 1 : PATIENCE) && !searching) {
        break;
      }
      top *= 2;
      Attempt attempt =
          attempts.next(
              best,
              top > budget ? shapers.like(best.model()) : shapers.asked(),
              new Goal.Within(top));
      if (top <= budget) {
        tried.add(attempt);
      }
      stalls = attempt.beats(best) ? 0 : stalls + 1;
      best = attempt.beats(best) ? attempt : best;
    }
    return best;
  }

  /** Drops the components that the ridge has all but wiped out. */
  private Attempt pruned(Attempt attempt) {
    double loss = Math.min(0.5, Math.max(Descent.EXACT, NEGLIGIBLE * attempt.validationRre()));
    Model smaller =
        attempt
            .model()
            .reshaped(attempts.fitted, 0, shapers.like(attempt.model()), new Goal.Reaching(loss));
    if (smaller.parameters() >= attempt.model().parameters()) {
      return attempt;
    }
    Attempt pruned = attempts.polished(attempts.run(smaller));
    return attempt.beats(pruned) ? attempt : pruned;
  }

  /** Returns the last attempt of each size, by rising size. */
  List<SizeTried> curve() {
    TreeMap<Long, SizeTried> bySize = new TreeMap<>();
    tried.forEach(attempt -> bySize.put(attempt.model().parameters(), attempt.summary()));
    return List.copyOf(bySize.values());
  }
}
