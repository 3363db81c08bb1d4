package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.packing.SplitProblem.Item;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.integer.IntegerStrategy;
import org.ojalgo.type.context.NumberContext;

/**
 * Subproblem (11) as an ojAlgo model, with one variable for each item; the only class that touches
 * ojAlgo. A mode that takes no item keeps its rank, so "exactly one" becomes "at most one". Profits
 * and weights are scaled to at most 1, which is where the solver's tolerances are meant to apply.
 */
final class KnapsackModel {
  static {
    // Without this, ojAlgo prints a notice about hardware profiles on standard output.
    System.getProperties().putIfAbsent("shut.up.ojAlgo", "true");
  }

  /** A variable within this of 0 or 1 counts as whole. */
  private static final double WHOLE = 1e-7;

  private final ExpressionsBasedModel model = new ExpressionsBasedModel();
  private final SplitProblem split;
  private final List<Item> items;
  private final int[] start;

  /** Models the choice among {@code items} for the modes that {@code start} has at their least. */
  KnapsackModel(SplitProblem split, int[] start, List<Item> items) {
    this.split = split;
    this.items = items;
    this.start = start;
    double scale = items.stream().mapToDouble(Item::profit).max().orElse(1);
    items.forEach(item -> model.addVariable().lower(0).weight(item.profit() / scale));
    double coreRoom = split.coreRoom(start);
    double factorRoom = (double) split.factorRoom(start);
    atMost(1, item -> item.coreWeight() / coreRoom);
    atMost(1, item -> (double) item.factorWeight() / factorRoom);
    items.stream()
        .mapToInt(Item::mode)
        .distinct()
        .forEach(mode -> atMost(1, item -> item.mode() == mode ? 1 : 0));
  }

  private void atMost(int limit, ToDoubleFunction<Item> weight) {
    Expression row = model.addExpression().upper(limit);
    for (int i = 0; i < items.size(); i++) {
      double coefficient = weight.applyAsDouble(items.get(i));
      if (coefficient != 0) {
        row.set(i, coefficient);
      }
    }
  }

  /** Asks for whole items, from a search on one thread so that every run gives the same answer. */
  KnapsackModel binary() {
    model.getVariables().forEach(variable -> variable.binary());
    model.options.integer(
        IntegerStrategy.DEFAULT
            .withParallelism(() -> 1)
            .withGapTolerance(NumberContext.of(10, 12)));
    return this;
  }

  /** Returns the optimum, rounded down to a shape that fits. */
  int[] solveAndRoundDown() {
    int[] ranks = roundDown(maximize());
    // The model holds its budgets only to a tolerance, so integers have the last word.
    while (!split.fits(ranks)) {
      forbid(ranks);
      ranks = roundDown(maximize());
    }
    return ranks;
  }

  /** Cuts off a shape, and every shape above it. */
  private void forbid(int[] ranks) {
    int raised = (int) items.stream().filter(item -> item.rank() == ranks[item.mode()]).count();
    atMost(
        raised - 1,
        item ->
            ranks[item.mode()] > start[item.mode()] && item.rank() >= ranks[item.mode()] ? 1 : 0);
  }

  /** Returns the share of each item in an optimum; for the linear program, a vertex. */
  double[] maximize() {
    if (items.isEmpty()) {
      return new double[0];
    }
    Optimisation.Result result;
    try {
      result = model.maximise();
    } finally {
      // ojAlgo answers an interrupt with an exception of its own or with an unfinished result.
      Progress.check();
    }
    if (!result.getState().isOptimal()) {
      throw new IllegalStateException("ojAlgo left a budget split " + result.getState() + ".");
    }
    return result.toRawCopy1D();
  }

  /** Returns the profit of the optimum. */
  double optimum() {
    double[] shares = maximize();
    double profit = 0;
    for (int i = 0; i < shares.length; i++) {
      profit += shares[i] * items.get(i).profit();
    }
    return profit;
  }

  /** Gives each mode the lowest rank that has a share in it, which is the lightest in both ways. */
  private int[] roundDown(double[] shares) {
    int[] ranks = start.clone();
    double[] taken = new double[ranks.length];
    for (int i = shares.length - 1; i >= 0; i--) {
      Item item = items.get(i);
      boolean covered = taken[item.mode()] >= 1 - WHOLE;
      taken[item.mode()] += shares[i];
      if (!covered && taken[item.mode()] >= 1 - WHOLE) {
        ranks[item.mode()] = item.rank();
      }
    }
    return ranks;
  }
}
