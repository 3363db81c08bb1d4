package io.github.coreshape.fit.missing;

import io.github.coreshape.fit.Format;
import io.github.coreshape.fit.Goal;
import io.github.coreshape.fit.Options;
import io.github.coreshape.fit.Search;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.result.Origin;
import io.github.coreshape.result.Result;
import io.github.coreshape.shapes.ShapeSpace;
import io.github.coreshape.tensor.Decomposition;
import io.github.coreshape.tensor.Tensor;
import io.github.coreshape.tucker.Solver;
import java.util.Comparator;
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

  /** On the way to an RRE the ridge is halved or more, and after so often it does not matter. */
  private static final int MOST_RIDGES = 40;

  /** The least size for an RRE is sought to this share, since each try is a descent. */
  private static final double SIZE_RESOLUTION = 0.02;

  private final Solver solver;

  /** The format as the user asked for it, and a rougher one unless the user named a solver. */
  private final Format asked;

  private final Format quick;

  /** A size that pays for the smallest ranks, with the inner nodes of any tree. */
  private final long leastSize;

  private final RidgeSearch ridges;

  /** The highest rung so far. */
  private long top;

  NetworkImputation(HoldOut holdOut, Format format, Options options) {
    super(holdOut);
    ridges = new RidgeSearch(holdOut, options.withoutBound());
    solver = options.solver();
    asked = format.with(ridges.options());
    quick = solver == Solver.AUTO ? ridges.rough(format) : asked;
    ShapeSpace space = new ShapeSpace(all.x.dims(), options.limits());
    leastSize = ShapeSpace.plus(space.cost(space.smallest()), space.order());
  }

  @Override
  Result best(long budget) {
    FoldFits guide = climb(budget, attempt -> false);
    if (top > budget || (top > budget / 2 && top < budget && !guide.isExact())) {
      tried.add(ridges.next(guide, asked, new Goal.Within(budget)));
    }
    FoldFits best = tried.stream().reduce((a, b) -> b.beats(a) ? b : a).orElseThrow();
    FoldFits chosen = ridges.tuned(solver == Solver.AUTO ? pruned(best) : best);
    return result(onAll(chosen), chosen, solver.toString());
  }

  @Override
  public Result atShape(Shape shape) {
    Goal goal = new Goal.AtShape(shape);
    Result sized; // The format checks the ranks, counts what they store, and notes idle ones.
    try (Tensor filled = all.among(0)) {
      sized = quick.fit(filled, goal);
    }
    FoldFits guide = climb(sized.parameters(), attempt -> false);
    FoldFits chosen = ridges.tuned(ridges.next(guide, asked, goal));
    return result(onAll(chosen), chosen, Origin.GIVEN_SHAPE).withNotes(sized.notes());
  }

  /**
   * A fit of the completed tensor has no more error on the observed entries than on all, so the
   * format finds a size that is enough. The ridge is lowered until that size still reaches the RRE.
   */
  @Override
  public Result reaching(double maxRre) {
    double target = Goal.target(maxRre);
    FoldFits guide = ridges.tuned(climb(Long.MAX_VALUE, attempt -> attempt.rre() <= maxRre));
    Decomposition start;
    try (Tensor filled = all.among(onAll(guide), 1)) {
      double share = all.energy == 0 ? 1 : all.energy / Math.pow(filled.norm(), 2);
      start = asked.fit(filled, new Nearest(target * share)).decomposition();
    }
    double ridge = guide.ridge();
    Decomposition model = Lbfgs.descend(start, ridge, all);
    for (int tries = 1; all.rreOf(model) > target && tries <= MOST_RIDGES; tries++) {
      ridge *=
          Math.min(0.5, Math.sqrt(target / all.rreOf(model))); // The error grows as its square.
      model = tries < MOST_RIDGES ? Lbfgs.descend(start, ridge, all) : start;
    }
    Decomposition last = all.rreOf(model) > target ? model : smallest(model, ridge, target);
    Goal ranks = new Goal.AtShape(last.shape());
    List<Decomposition> starts = ridges.reshaped(guide, 1, ridges.like(last), ranks);
    return result(last, ridges.run(starts, ridge), Solver.AUTO.toString());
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

  /** Cuts more and more off a model that reaches an RRE, and bisects once a cut has failed. */
  private Decomposition smallest(Decomposition enough, double ridge, double target) {
    Decomposition best = enough;
    long failed = leastSize - 1;
    double cut = 4 * SIZE_RESOLUTION;
    while (best.parameters() - failed > 1 + SIZE_RESOLUTION * best.parameters()) {
      long size =
          Math.max((long) (best.parameters() * (1 - cut)), (failed + best.parameters()) / 2);
      try (Tensor filled = all.among(best, 1)) {
        Result start = ridges.like(best).fit(filled, new Goal.Within(size));
        Decomposition smaller = Lbfgs.descend(start.decomposition(), ridge, all);
        if (all.rreOf(smaller) <= target) {
          best = smaller;
          cut *= 2;
        } else {
          failed = size;
        }
      }
    }
    return best;
  }

  private Decomposition onAll(FoldFits chosen) {
    return Lbfgs.descend(chosen.best(), chosen.ridge(), all);
  }

  private Result result(Decomposition last, FoldFits chosen, String origin) {
    tried.add(chosen);
    return judged(Result.of(last, origin, all.rreOf(last)), chosen);
  }

  private FoldFits climb(long budget, Predicate<FoldFits> enough) {
    boolean thin = all.count() / ENOUGH_ENTRIES_PER_NUMBER < budget;
    long most = thin ? ShapeSpace.times(MOST_OVERSHOOT, budget) : budget;
    top = Math.min(leastSize, budget);
    FoldFits best = ridges.first(quick, new Goal.Within(top));
    tried.add(best);
    for (int stalls = 0; top <= most / 2 && !best.isExact() && !enough.test(best); ) {
      // Among few entries, a structure of high rank does not show at all until its size is near.
      boolean searching = best.foundNothing() && top < all.count();
      if (!searching && (stalls >= MOST_STALLS || 2 * top > Math.max(budget, LARGEST_SPARE_SIZE))) {
        break;
      }
      top *= 2;
      Format format = top > budget ? ridges.like(best.best()) : quick;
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
    List<Decomposition> smaller = ridges.reshaped(attempt, 0, ridges.like(attempt.best()), goal);
    if (smaller.get(0).parameters() >= attempt.best().parameters()) {
      return attempt;
    }
    FoldFits next = ridges.run(smaller, attempt.ridge());
    return next.isExact() ? next : attempt.orBetter(next);
  }
}
