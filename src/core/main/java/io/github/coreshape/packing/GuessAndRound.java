package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import io.github.coreshape.packing.SplitProblem.Item;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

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

  final double epsilon;
  private final int heavy;

  GuessAndRound(double epsilon) {
    this.epsilon = epsilon;
    heavy = (int) Math.ceil(2 / epsilon - 2);
  }

  @Override
  public Shape solve(SplitProblem split) {
    refuseIfLong(split, 1);
    Search search = new Search(split);
    search.guess(split.space.smallest(), 0, 0, Double.POSITIVE_INFINITY);
    return Shape.of(search.best);
  }

  /** Refuses to solve this many splits like the given one if that could take hours. */
  void refuseIfLong(SplitProblem split, long splits) {
    int[] least = split.space.smallest();
    int[] most = split.most();
    int[][] ranks = new int[most.length][];
    Arrays.setAll(ranks, n -> IntStream.rangeClosed(least[n], most[n]).toArray());
    Predicate<int[]> isGuess = r -> split.fits(r) && raised(least, r) <= heavy;
    double limit = raised(least, most) <= heavy ? MOST_GUESSES : MOST_PROGRAMS;
    double guesses =
        (double) splits
            * new Enumeration(split.objective, ranks, isGuess, Arrays::compare)
                .count(limit / (double) splits);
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
      if (ceiling(ranks, guessesAll ? first : 0, cap) <= bestProfit) {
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
          guess(ranks, mode + 1, size + 1, Math.min(lightest, split.profit(mode, rank)));
        }
        ranks[mode] = least;
      }
    }

    /** Returns the profit if each open mode took its best item, of at most {@code cap}, alone. */
    private double ceiling(int[] ranks, int first, double cap) {
      double ceiling = split.profit(ranks);
      for (int mode = first; mode < ranks.length; mode++) {
        if (isOpen(mode, ranks)) {
          ceiling += Math.min(cap, split.profit(mode, split.largest(mode, ranks, most[mode])));
        }
      }
      return ceiling;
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
      double profit = split.profit(ranks);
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
