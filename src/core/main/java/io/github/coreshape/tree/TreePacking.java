package io.github.coreshape.tree;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Progress;
import io.github.coreshape.base.SlowSolverException;
import io.github.coreshape.base.Text;
import io.github.coreshape.network.OperationCount;
import io.github.coreshape.network.RankPlanner;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.packing.GridSearch;
import io.github.coreshape.packing.Guarantee;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.storage.Dims;
import java.util.Arrays;
import java.util.List;

/**
 * The tree tensor network packing problem (Definition 5.5): choose a rank Rᵥ for each edge, to
 * maximize Σᵥ Σ_{i ≤ Rᵥ} aᵢ⁽ᵛ⁾ while the node tensors hold at most c numbers.
 *
 * <pre>{@code
 * TreePacking problem = TreeSvd.of(x, Tree.balanced(4)).packing(10_000);
 * problem.grid(0.25);   // Theorem 5.6
 * problem.solve();      // dynamic programming
 * }</pre>
 *
 * <p>The definition rewards a rank above the product of the other ranks at a node, which no tensor
 * can use. Such ranks are left out here; {@link #asPrinted} lets them in.
 */
public final class TreePacking {
  private static final long MOST_SHAPES = 100_000_000;

  private final TreeLayout layout;
  private final double[][] sequences;
  private final long budget;
  private final boolean usableOnly;
  private final RankPlanner planner;

  public TreePacking(TreeLayout layout, double[][] sequences, long budget, boolean usableOnly) {
    layout.checkBudget(budget);
    this.layout = layout;
    this.sequences = sequences;
    this.budget = budget;
    this.usableOnly = usableOnly;
    double[][] tails = Arrays.stream(sequences).map(TreePacking::tails).toArray(double[][]::new);
    planner = new RankPlanner(layout, tails, usableOnly, new OperationCount());
  }

  /**
   * States the problem for any numbers.
   *
   * @param sequences for each edge a non-increasing sequence, as long as its rank may be
   */
  public static TreePacking of(Tree tree, long[] dims, double[][] sequences, long budget) {
    Dims.size(dims);
    TreeLayout layout = tree.layout(dims);
    if (sequences.length != layout.root) {
      throw new BadInputException(
          "There are %d sequences, but the tree %s has %d edges: give one for each.",
          sequences.length, tree, layout.root);
    }
    double[][] copies = Arrays.stream(sequences).map(double[]::clone).toArray(double[][]::new);
    layout.edges().forEach(edge -> check(copies[edge], edge, layout.rows(edge)));
    if (!Double.isFinite(Arrays.stream(copies).flatMapToDouble(Arrays::stream).sum())) {
      throw new BadInputException("The sum of the sequences overflows a double: scale them down.");
    }
    return new TreePacking(layout, copies, budget, true);
  }

  private static void check(double[] values, int edge, long rows) {
    if (values.length < 1 || values.length > rows) {
      throw new BadInputException(
          "The sequence of edge %d has %d values: give 1 to %d.", edge, values.length, rows);
    }
    for (int i = 0; i < values.length; i++) {
      if (!(values[i] >= 0 && values[i] <= (i == 0 ? Double.MAX_VALUE : values[i - 1]))) {
        throw new BadInputException(
            "The sequence of edge %d is %s at index %d: give finite values of 0 or more, largest"
                + " first.",
            edge, values[i], i);
      }
    }
  }

  private static double[] tails(double[] values) {
    double[] tails = new double[values.length + 1];
    for (int rank = values.length - 1; rank >= 0; rank--) {
      tails[rank] = tails[rank + 1] + values[rank];
    }
    return tails;
  }

  /** Returns the problem just as Definition 5.5 states it, with ranks that no tensor can use. */
  public TreePacking asPrinted() {
    return new TreePacking(layout, sequences, budget, false);
  }

  /** Returns the objective (16). */
  public double objective(Shape shape) {
    return objective(layout.ranks(shape));
  }

  private double objective(int[] ranks) {
    return layout.edges().mapToDouble(e -> Arrays.stream(sequences[e]).limit(ranks[e]).sum()).sum();
  }

  /** Returns the count of stored numbers, the left side of (17). */
  public long cost(Shape shape) {
    return layout.cost(layout.ranks(shape));
  }

  /**
   * Solves by dynamic programming along the tree, from coarse ranks to fine. A last pass over all
   * ranks proves the optimum; where that would take long it is given up, and the guarantee says so.
   */
  public PackingResult solve() {
    int[] good = planner.within(budget);
    return planner
        .proven(budget, good)
        .map(best -> result(best, Guarantee.OPTIMAL))
        .orElseGet(
            () -> result(good, Guarantee.of(objective(good) / upperBound(), "not proven optimal")));
  }

  /** Returns an objective that no shape exceeds: each edge as if it had the budget to itself. */
  private double upperBound() {
    return objective(
        layout
            .edges()
            .map(e -> usableOnly ? layout.affordable(e, budget) : planner.tops[e])
            .toArray());
  }

  /**
   * Tries all ranks ⌈(1 + ε)ᵏ⌉ (Theorem 5.6), which keeps 1/(1 + ε) ≥ 1 − ε of the optimum, in time
   * exponential in the number of edges. The theorem is about the problem {@link #asPrinted}; if
   * ranks that no tensor can use are then dropped, the guarantee falls by what they had added.
   */
  public PackingResult grid(double epsilon) {
    double ratio = GridSearch.guarantee(epsilon).ratio();
    if (layout.root == 0) {
      return solve();
    }
    int[] found = GridSearch.maximize(sequences, epsilon, r -> layout.fits(r, budget)).toArray();
    int[] kept = usableOnly ? layout.usable(found) : found;
    return objective(kept) == objective(found)
        ? result(kept, Guarantee.of(ratio, "Theorem 5.6"))
        : result(
            kept,
            Guarantee.of(
                ratio * objective(kept) / objective(found),
                "Theorem 5.6, less the ranks that no tensor can use"));
  }

  /** Tries every shape within the budget, and refuses to go on past 10⁸ of them. */
  public PackingResult bruteForce() {
    int[] ranks = layout.ones();
    int[] best = layout.ones();
    double leastLoss = planner.loss(best);
    try (Progress progress = Progress.of("Brute force", 0)) {
      for (long tried = 1; advance(ranks); tried++) {
        if (tried > MOST_SHAPES) {
          throw new SlowSolverException(
              "Brute force would try over %s shapes: use the solver exact or auto.",
              Text.count(MOST_SHAPES));
        }
        if (tried % 4096 == 0) {
          progress.step();
        }
        double loss = planner.loss(ranks);
        if ((loss < leastLoss || (loss == leastLoss && layout.cost(ranks) < layout.cost(best)))
            && (!usableOnly || Arrays.equals(ranks, layout.usable(ranks)))) {
          best = ranks.clone();
          leastLoss = loss;
        }
      }
    }
    return result(best, Guarantee.OPTIMAL);
  }

  /** Counts on to the next shape within the budget, like an odometer. */
  private boolean advance(int[] ranks) {
    for (int edge = 0; edge < ranks.length; edge++) {
      if (++ranks[edge] <= planner.tops[edge] && layout.fits(ranks, budget)) {
        return true;
      }
      ranks[edge] = 1;
    }
    return false;
  }

  private PackingResult result(int[] ranks, Guarantee guarantee) {
    return new PackingResult(
        Shape.of(ranks), objective(ranks), layout.cost(ranks), guarantee, List.of());
  }

  @Override
  public String toString() {
    return "Packing of a %s tensor as a %s within %s numbers"
        .formatted(Text.dims(layout.dims), layout, Text.count(budget));
  }
}
