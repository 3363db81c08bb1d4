package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.List;
import java.util.function.Predicate;

/**
 * Imputes with a network, by least squares with a ridge. It climbs a ladder of sizes, each twice
 * the one before. At each, the format chooses ranks for the tensor as the best attempt so far
 * completes it. The ladder does not depend on the budget, so a larger one only adds to the choice.
 */
final class NetworkImputation extends Imputation {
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

  private final CompleteFits complete;
  private final RidgeSearch ridges;

  /** The highest rung so far. */
  private long top;

  NetworkImputation(HoldOut holdOut, Format format, Options options) {
    super(holdOut);
    complete = new CompleteFits(format, options.withoutBound(), all.x.dims());
    ridges = new RidgeSearch(holdOut, complete);
  }

  @Override
  Result best(long budget) {
    FoldFits guide = climb(budget, attempt -> false);
    if (top > budget || (top > budget / 2 && top < budget && !guide.isExact())) {
      tried.add(ridges.next(guide, complete.asked(), new Goal.Within(budget)));
    }
    FoldFits best = tried.stream().reduce((a, b) -> b.beats(a) ? b : a).orElseThrow();
    FoldFits chosen = ridges.tuned(complete.isFree() ? pruned(best) : best);
    return result(onAll(chosen), chosen, complete.options().solver().toString());
  }

  @Override
  public Result atShape(Shape shape) {
    Goal goal = new Goal.AtShape(shape);
    Result sized; // The format checks the ranks, counts what they store, and notes idle ones.
    try (Tensor filled = all.among(0)) {
      sized = complete.quick().fit(filled, goal);
    }
    FoldFits guide = climb(sized.parameters(), attempt -> false);
    FoldFits chosen = ridges.tuned(ridges.next(guide, complete.asked(), goal));
    return result(onAll(chosen), chosen, Origin.GIVEN_SHAPE).withNotes(sized.notes());
  }

  @Override
  public Result reaching(double maxRre) {
    FoldFits guide = ridges.tuned(climb(Long.MAX_VALUE, attempt -> attempt.rre() <= maxRre));
    SmallestNetwork smallest = new SmallestNetwork(all, complete, maxRre, guide.ridge());
    Decomposition last = smallest.from(onAll(guide));
    Goal ranks = new Goal.AtShape(last.shape());
    List<Decomposition> starts = ridges.reshaped(guide, 1, complete.like(last), ranks);
    return result(last, ridges.run(starts, smallest.ridge), Solver.AUTO.toString());
  }

  private Decomposition onAll(FoldFits chosen) {
    return Lbfgs.descend(chosen.best(), chosen.ridge(), all);
  }

  private Result result(Decomposition last, FoldFits chosen, String solver) {
    tried.add(chosen);
    return judged(Result.of(last, solver, all.rreOf(last)), chosen);
  }

  private FoldFits climb(long budget, Predicate<FoldFits> enough) {
    boolean thin = all.count() / ENOUGH_ENTRIES_PER_NUMBER < budget;
    long most = thin ? ShapeSpace.times(MOST_OVERSHOOT, budget) : budget;
    top = Math.min(complete.leastSize(), budget);
    FoldFits best = ridges.first(new Goal.Within(top));
    tried.add(best);
    for (int stalls = 0; top <= most / 2 && !best.isExact() && !enough.test(best); ) {
      // Among few entries, a structure of high rank does not show at all until its size is near.
      boolean searching = best.foundNothing() && top < all.count();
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
