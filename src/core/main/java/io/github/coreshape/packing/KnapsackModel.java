package io.github.coreshape.packing;

import io.github.coreshape.base.Progress;
import io.github.coreshape.packing.SplitProblem.Item;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.ojalgo.function.special.MissingMath;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation.Result;
import org.ojalgo.optimisation.integer.IntegerStrategy;
import org.ojalgo.optimisation.integer.IntegerStrategy.GMICutConfiguration;
import org.ojalgo.optimisation.linear.LinearSolver;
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

  private final SplitProblem split;
  private final int[] start;
  private final List<Item> items;
  private final double[] profits;

  /** Models the choice among {@code items}, which are measured from the shape {@code start}. */
  KnapsackModel(SplitProblem split, int[] start, List<Item> items) {
    this.split = split;
    this.start = start;
    this.items = items;
    double scale = items.stream().mapToDouble(Item::profit).max().orElse(1);
    profits = row(item -> item.profit() / scale);
  }

  /** Returns the profit of the linear program, which no shape exceeds. */
  double relaxedProfit() {
    double[] shares = shares(this::linear, constraints(1e-9));
    return IntStream.range(0, shares.length)
        .mapToDouble(i -> shares[i] * items.get(i).profit())
        .sum();
  }

  /** Returns an optimal vertex of the linear program, rounded down. */
  int[] roundedVertex() {
    return fittingShape(this::linear);
  }

  /** Returns the optimum of the integer program. */
  int[] integerOptimum() {
    return fittingShape(this::integer);
  }

  private int[] fittingShape(Function<List<double[]>, Result> solver) {
    // Half a step of slack admits no other shape, and keeps those that use a whole budget well
    // clear of ojAlgo's tolerances.
    List<double[]> constraints = constraints(0.5);
    int[] ranks = roundDown(shares(solver, constraints));
    // In a budget of billions half a step is lost in those tolerances, so integers have the last
    // word.
    while (!split.fits(ranks)) {
      constraints.add(cutOff(ranks));
      ranks = roundDown(shares(solver, constraints));
    }
    return ranks;
  }

  /**
   * Returns the rows a of the constraints a · x ≤ 1, with both budgets raised by part of a step.
   */
  private List<double[]> constraints(double slack) {
    long core = ShapeSpace.coreCost(start);
    double coreRoom = Math.log1p(((double) (split.coreBudget() - core) + slack) / (double) core);
    // The factor cost moves in steps of this size, so the remainder of its budget is of no use.
    long step = items.stream().mapToLong(Item::factorWeight).reduce(MissingMath::gcd).orElse(1);
    long steps = split.factorRoom(start) / step;
    double factorRoom = ((double) steps + slack) * (double) step;
    List<double[]> rows = new ArrayList<>();
    rows.add(row(item -> item.coreWeight() / coreRoom));
    rows.add(row(item -> (double) item.factorWeight() / factorRoom));
    items.stream()
        .mapToInt(Item::mode)
        .distinct()
        .forEach(mode -> rows.add(row(item -> item.mode() == mode ? 1 : 0)));
    return rows;
  }

  /** Returns the constraint that rules out a shape, and every shape above it. */
  private double[] cutOff(int[] ranks) {
    long raised = items.stream().filter(item -> item.rank() == ranks[item.mode()]).count();
    return row(
        item ->
            ranks[item.mode()] > start[item.mode()] && item.rank() >= ranks[item.mode()]
                ? 1 / ((double) raised - 0.5)
                : 0);
  }

  private double[] row(ToDoubleFunction<Item> coefficient) {
    return items.stream().mapToDouble(coefficient).toArray();
  }

  private Result linear(List<double[]> constraints) {
    LinearSolver.Builder program =
        LinearSolver.newBuilder(Arrays.stream(profits).map(profit -> -profit).toArray());
    constraints.forEach(row -> program.inequality(1, row));
    return program.build().solve();
  }

  private Result integer(List<double[]> constraints) {
    ExpressionsBasedModel model = new ExpressionsBasedModel();
    for (double profit : profits) {
      model.addVariable().binary().weight(profit);
    }
    for (double[] row : constraints) {
      Expression constraint = model.addExpression().upper(1);
      IntStream.range(0, row.length)
          .filter(i -> row[i] != 0)
          .forEach(i -> constraint.set(i, row[i]));
    }
    // One thread gives the same answer on every run. The Gomory cuts of ojAlgo 56.0.0 can cut off
    // the optimum; it makes none if it must wait for a variable more than 1/2 from a whole number.
    model.options.integer(
        IntegerStrategy.DEFAULT
            .withParallelism(() -> 1)
            .withGMICutConfiguration(new GMICutConfiguration().withFractionality(0.5))
            .withGapTolerance(NumberContext.of(10, 12)));
    return model.maximise();
  }

  /** Returns the share of each item in the solver's optimum. */
  private double[] shares(Function<List<double[]>, Result> solver, List<double[]> constraints) {
    if (items.isEmpty()) {
      return new double[0];
    }
    Result result;
    try {
      result = solver.apply(constraints);
    } catch (RuntimeException e) {
      if (e.getCause() instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      Progress.check();
      throw e;
    }
    Progress.check(); // An interrupted simplex returns an unfinished result.
    if (!result.getState().isOptimal()) {
      throw new IllegalStateException("ojAlgo left a budget split " + result.getState() + ".");
    }
    return Arrays.copyOf(result.toRawCopy1D(), items.size());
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
