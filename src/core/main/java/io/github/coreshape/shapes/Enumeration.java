package io.github.coreshape.shapes;

import io.github.coreshape.base.Bisection;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Brute force (Section 6.1): visits every member of a downward-closed set whose ranks come from
 * given lists.
 */
public final class Enumeration {
  /** About a minute of work. */
  private static final double MOST_SHAPES = 1e9;

  private static final int SAMPLE = 2000;

  private final int[][] candidates;
  private final Predicate<int[]> feasible;

  /** Takes rising candidate ranks for each mode, of which the first make a feasible shape. */
  public Enumeration(int order, IntFunction<IntStream> ranks, Predicate<int[]> feasible) {
    candidates =
        IntStream.range(0, order).mapToObj(n -> ranks.apply(n).toArray()).toArray(int[][]::new);
    this.feasible = feasible;
  }

  /**
   * Returns the best member that a filter allows, as it does the smallest, unless there are too
   * many.
   */
  public int[] best(
      Objective objective, Comparator<int[]> ties, Predicate<int[]> allowed, String task) {
    double count = count(MOST_SHAPES);
    if (count > MOST_SHAPES) {
      throw new SlowSolverException(
          "%s would try an estimated %.0e shapes, and the limit is %.0e: use the solver exact.",
          task, count, MOST_SHAPES);
    }
    Comparator<int[]> bestFirst = objective.bestFirst(ties);
    try (Progress progress = Progress.of(task, 0)) {
      var search =
          new Object() {
            int[] best = smallest();
            double bestLoss = objective.loss(best);

            void visit(int mode, int[] ranks, double loss) {
              if (mode < ranks.length) {
                progress.step();
                for (int i = countFeasible(mode, ranks) - 1; i >= 0; i--) {
                  ranks[mode] = candidates[mode][i];
                  visit(mode + 1, ranks, loss + objective.loss(mode, ranks[mode]));
                }
              } else if (!Objective.clearlyAbove(loss, bestLoss)
                  && bestFirst.compare(ranks, best) < 0
                  && allowed.test(ranks)) {
                best = ranks.clone();
                bestLoss = loss;
              }
            }
          };
      search.visit(0, smallest(), 0);
      return search.best;
    }
  }

  /** Returns an estimate of the number of members, or a bound on it if that is within a limit. */
  public double count(double limit) {
    double box = Arrays.stream(candidates).mapToDouble(c -> c.length).reduce(1, (a, b) -> a * b);
    return box <= limit ? box : estimateCount();
  }

  private int[] smallest() {
    return Arrays.stream(candidates).mapToInt(ranks -> ranks[0]).toArray();
  }

  /** By downward closure the feasible candidates come first, so bisection counts them. */
  private int countFeasible(int mode, int[] ranks) {
    LongPredicate fits =
        place -> {
          ranks[mode] = candidates[mode][(int) place];
          return feasible.test(ranks);
        };
    long last = Bisection.last(0, candidates[mode].length, fits);
    ranks[mode] = candidates[mode][0];
    return (int) last + 1;
  }

  /** Follows a sample of each level of the search tree, and multiplies the mean branchings. */
  private double estimateCount() {
    Random random = new Random(0);
    List<int[]> level = List.of(smallest());
    double count = 1;
    for (int mode = 0; mode < candidates.length; mode++) {
      Progress.check();
      int current = mode;
      int[] children = level.stream().mapToInt(ranks -> countFeasible(current, ranks)).toArray();
      long total = Arrays.stream(children).asLongStream().sum();
      count *= (double) total / level.size();
      double stride = Math.max(1, (double) total / SAMPLE);
      List<int[]> next = new ArrayList<>();
      int parent = 0;
      long passed = 0;
      for (double start = 0; start + stride <= total; start += stride) {
        long pick = (long) (start + stride * random.nextDouble());
        while (pick >= passed + children[parent]) {
          passed += children[parent++];
        }
        int[] child = level.get(parent).clone();
        child[mode] = candidates[mode][(int) (pick - passed)];
        next.add(child);
      }
      level = next;
    }
    return count;
  }
}
