package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import io.github.coreshape.base.Text;
import io.github.coreshape.packing.SplitProblem.Item;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Solves subproblem (11) by integer programming (Remark 4.5), to a relative gap of 1e-8.
 *
 * <p>ojAlgo branches on one item at a time, and ruling out rank 57 achieves little while 56 and 58
 * remain. So the ranges of the ranks are first halved, and ojAlgo gets one small integer program
 * for each box of ranks whose linear program could still beat the best shape so far.
 */
final class IntegerProgram implements SplitSolver {
  private static final int MOST_ITEMS = 8;
  private static final int MOST_BOXES = 500_000;
  private static final double GAP = 1 + 1e-8;

  @Override
  public Shape solve(SplitProblem split) {
    return Shape.of(new Search(split).run());
  }

  /** The shapes from {@code low} to {@code high}, none with more profit than {@code bound}. */
  private record Box(Shape low, Shape high, double bound) {}

  private static final class Search {
    private final SplitProblem split;
    private final PriorityQueue<Box> open =
        new PriorityQueue<>(Comparator.comparingDouble(Box::bound).reversed());
    private int[] best;

    Search(SplitProblem split) {
      this.split = split;
      best = split.space.smallest();
    }

    int[] run() {
      add(split.space.smallest(), split.most());
      for (int boxes = 0; !open.isEmpty() && couldWin(open.element().bound()); boxes++) {
        Progress.check();
        if (boxes == MOST_BOXES) {
          throw new SlowSolverException(
              "The solver ip has not settled one budget split after %s boxes of ranks: use the solver exact.",
              Text.count(MOST_BOXES));
        }
        Box box = open.remove();
        int[] low = box.low().toArray();
        int[] high = box.high().toArray();
        List<Item> items = split.itemsAbove(low, high);
        if (items.size() <= MOST_ITEMS) {
          offer(new KnapsackModel(split, low, items).integerOptimum());
        } else {
          int mode = widest(low, high);
          int middle = (int) Math.sqrt((double) low[mode] * high[mode]);
          add(low, box.high().with(mode, middle).toArray());
          add(box.low().with(mode, middle + 1).toArray(), high);
        }
      }
      return best;
    }

    /** Shrinks a box to the ranks that fit beside its lowest, and queues it if it could win. */
    private void add(int[] low, int[] high) {
      int[] filled = low.clone();
      for (int mode = 0; mode < low.length; mode++) {
        high[mode] = split.largest(mode, low, high[mode]);
        filled[mode] = split.largest(mode, filled, high[mode]);
      }
      offer(filled);
      if (couldWin(split.objective.profit(high))) {
        double above = new KnapsackModel(split, low, split.itemsAbove(low, high)).relaxedProfit();
        open.add(new Box(Shape.of(low), Shape.of(high), split.objective.profit(low) + above));
      }
    }

    /** Returns the mode whose range of ranks is widest as a ratio. */
    private static int widest(int[] low, int[] high) {
      int widest = 0;
      for (int mode = 1; mode < low.length; mode++) {
        if ((long) high[mode] * low[widest] > (long) high[widest] * low[mode]) {
          widest = mode;
        }
      }
      return widest;
    }

    private boolean couldWin(double bound) {
      return bound > GAP * split.objective.profit(best);
    }

    private void offer(int[] ranks) {
      best = split.objective.profit(ranks) > split.objective.profit(best) ? ranks : best;
    }
  }

  @Override
  public String toString() {
    return "ip";
  }
}
