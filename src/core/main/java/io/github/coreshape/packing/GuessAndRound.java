package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import io.github.coreshape.packing.SplitProblem.Item;
import io.github.coreshape.shapes.Enumeration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The scheme of Theorem 4.4 (Grandoni, Ravi, Singh and Zenklusen, 2014) for subproblem (11). It
 * keeps at least 1 − ε of the optimum.
 *
 * <ol>
 *   <li>Guess the h most profitable items of the optimum, or all of them if it has fewer.
 *   <li>Solve the linear program over the other modes to a vertex, leaving out items more
 *       profitable than a guessed one.
 *   <li>Round down.
 * </ol>
 *
 * With two budgets a vertex is fractional in at most two modes. Rounding thus loses at most two
 * items, each worth no more than any of the h guessed, and keeps h/(h + 2) of the optimum. So h =
 * ⌈2/ε⌉ − 2 is enough.
 */
final class GuessAndRound implements SplitSolver {
  /** Limits on a whole run, for guesses that need no linear program and for those that may. */
  private static final double MOST_GUESSES = 1e10;

  private static final double MOST_PROGRAMS = 5e6;

  private final int heavy;

  GuessAndRound(double epsilon) {
    heavy = (int) Math.ceil(2 / epsilon - 2);
  }

  @Override
  public Shape solve(SplitProblem split) {
    Search search = new Search(split);
    search.guess(split.space.smallest(), 0, 0, Double.POSITIVE_INFINITY);
    return Shape.of(search.best);
  }

  /**
   * Refuses a run that could take hours. It is judged by its most promising split, times the splits
   * that could beat a profit.
   */
  void refuseIfLong(Stream<SplitProblem> splits, double profit) {
    ToDoubleFunction<SplitProblem> promise = split -> split.objective.profit(split.most());
    List<SplitProblem> open =
        splits.filter(split -> promise.applyAsDouble(split) > profit).toList();
    if (open.isEmpty()) {
      return;
    }
    SplitProblem widest = Collections.max(open, Comparator.comparingDouble(promise));
    int[] least = widest.space.smallest();
    int[] most = widest.most();
    Enumeration ofWidest =
        new Enumeration(
            most.length,
            n -> IntStream.rangeClosed(least[n], most[n]),
            r -> widest.fits(r) && raised(least, r) <= heavy);
    double limit = raised(least, most) <= heavy ? MOST_GUESSES : MOST_PROGRAMS;
    double guesses = open.size() * ofWidest.count(limit / open.size());
    if (guesses > limit) {
      throw new SlowSolverException(
          "The solver ptas would try an estimated %.0e guesses, and the limit is %.0e: take a larger"
              + " epsilon, or the solver exact.",
          guesses, limit);
    }
  }

  private static long raised(int[] least, int[] ranks) {
    return IntStream.range(0, ranks.length).filter(n -> ranks[n] > least[n]).count();
  }

  private final class Search {
    private final SplitProblem split;
    private final List<Item> items;
    private final int[] most;
    private final boolean guessesAll;
    private int[] best;
    private double bestProfit;

    Search(SplitProblem split) {
      this.split = split;
      items = split.gainfulItems();
      most = split.most();
      best = split.space.smallest();
      guessesAll = raised(best, most) <= heavy;
    }

    /** Step 1: extends a guess of {@code size} items by items of the modes from {@code first}. */
    void guess(int[] ranks, int first, int size, double lightest) {
      Progress.check();
      offer(ranks);
      double cap = size == heavy ? lightest : Double.POSITIVE_INFINITY;
      if (bound(ranks, guessesAll ? first : 0, cap) <= bestProfit) {
        return;
      }
      if (size == heavy) {
        offer(solveAndRound(ranks, lightest));
        return;
      }
      for (int mode = first; mode < ranks.length; mode++) {
        int least = ranks[mode];
        int largest = split.largest(mode, ranks, most[mode]);
        // If nothing follows the last mode, only its largest rank can win.
        int lowest = guessesAll && mode == ranks.length - 1 ? largest : least;
        for (int rank = largest; rank > least && rank >= lowest; rank--) {
          ranks[mode] = rank;
          guess(ranks, mode + 1, size + 1, Math.min(lightest, split.objective.profit(mode, rank)));
        }
        ranks[mode] = least;
      }
    }

    /** Returns the profit if each open mode took its best item, of at most {@code cap}, alone. */
    private double bound(int[] ranks, int first, double cap) {
      double bound = split.objective.profit(ranks);
      for (int mode = first; mode < ranks.length; mode++) {
        if (isOpen(mode, ranks)) {
          bound +=
              Math.min(cap, split.objective.profit(mode, split.largest(mode, ranks, most[mode])));
        }
      }
      return bound;
    }

    /** Steps 2 and 3. */
    private int[] solveAndRound(int[] guess, double lightest) {
      List<Item> light =
          items.stream()
              .filter(item -> isOpen(item.mode(), guess) && item.profit() <= lightest)
              .filter(item -> split.largest(item.mode(), guess, item.rank()) == item.rank())
              .toList();
      return new KnapsackModel(split, guess, light).roundedVertex();
    }

    private boolean isOpen(int mode, int[] ranks) {
      return ranks[mode] == split.space.least(mode);
    }

    private void offer(int[] ranks) {
      double profit = split.objective.profit(ranks);
      if (profit > bestProfit) {
        best = ranks.clone();
        bestProfit = profit;
      }
    }
  }

  @Override
  public String toString() {
    return "ptas";
  }
}
