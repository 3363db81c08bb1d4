package io.github.coreshape.tree;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Text;
import io.github.coreshape.network.RankPlanner;
import io.github.coreshape.network.TreeLayout;
import io.github.coreshape.packing.Guarantee;
import io.github.coreshape.packing.PackingResult;
import io.github.coreshape.packing.Shape;
import io.github.coreshape.shapes.Enumeration;
import io.github.coreshape.shapes.GridSearch;
import io.github.coreshape.shapes.Objective;
import io.github.coreshape.storage.Dims;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.Predicate;
import java.util.stream.IntStream;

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

  private final TreeLayout layout;
  private final double[][] sequences;
  private final long budget;
  private final boolean usableOnly;
  private final Objective objective;
  private final RankPlanner planner;

  public TreePacking(TreeLayout layout, double[][] sequences, long budget, boolean usableOnly) {
    layout.checkBudget(budget);
    this.layout = layout;
    this.sequences = sequences;
    this.budget = budget;
    this.usableOnly = usableOnly;
    objective = new Objective(sequences);
    double[][] tails = new double[layout.root][];
    Arrays.setAll(
        tails,
        e ->
            IntStream.rangeClosed(0, sequences[e].length)
                .mapToDouble(r -> objective.loss(e, r))
                .toArray());
    planner = new RankPlanner(layout, tails, usableOnly, new DoubleAdder());
  }

  /**
   * States the problem for any numbers.
   *
   * @param sequences for each edge a non-increasing sequence, as long as its rank may be
   */
  public static TreePacking of(Tree tree, long[] dims, double[][] sequences, long budget) {
    Dims.size(dims);
    TreeLayout layout = TreeLayout.bracketed(tree.text(), dims);
    if (sequences.length != layout.root) {
      throw new BadInputException(
          "There are %d sequences, but the tree %s has %d edges: give one for each.",
          sequences.length, tree, layout.root);
    }
    for (int edge = 0; edge < layout.root; edge++) {
      if (sequences[edge].length < 1 || sequences[edge].length > layout.rows(edge)) {
        throw new BadInputException(
            "The sequence of edge %d has %d values: give 1 to %d.",
            edge, sequences[edge].length, layout.rows(edge));
      }
    }
    return new TreePacking(layout, Objective.checked(sequences, "edge"), budget, true);
  }

  /** Returns the problem just as Definition 5.5 states it, with ranks that no tensor can use. */
  public TreePacking asPrinted() {
    return new TreePacking(layout, sequences, budget, false);
  }

  /** Returns the objective (16). */
  public double objective(Shape shape) {
    return objective.value(layout.ranks(shape));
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
    Optional<int[]> best = upperBound() == 0 ? Optional.of(good) : planner.proven(budget, good);
    Guarantee partial = Guarantee.of(objective.value(good) / upperBound(), "not proven optimal");
    return result(best.orElse(good), best.isPresent() ? Guarantee.OPTIMAL : partial);
  }

  /** Returns an objective that no shape exceeds: each edge as if it had the budget to itself. */
  private double upperBound() {
    return objective.value(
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
    GridSearch grid = new GridSearch(epsilon);
    int[] found =
        grid.best(objective, e -> sequences[e].length, this::fits, layout.cheapestFirst());
    int[] kept = usableOnly ? layout.usable(found) : found;
    double dropped = objective.value(found) - objective.value(kept);
    double share = dropped > 0 ? 1 - dropped / objective.value(found) : 1;
    String less = dropped > 0 ? ", less the ranks that no tensor can use" : "";
    return result(kept, Guarantee.of(grid.ratio() * share, "Theorem 5.6" + less));
  }

  /** Tries every shape within the budget, unless there are over 10⁹ of them. */
  public PackingResult bruteForce() {
    Predicate<int[]> allowed = ranks -> !usableOnly || Arrays.equals(ranks, layout.usable(ranks));
    int[] best =
        new Enumeration(layout.root, e -> IntStream.rangeClosed(1, planner.tops[e]), this::fits)
            .best(objective, layout.cheapestFirst(), allowed, "Brute force");
    return result(best, Guarantee.OPTIMAL);
  }

  private boolean fits(int[] ranks) {
    return layout.fits(ranks, budget);
  }

  private PackingResult result(int[] ranks, Guarantee guarantee) {
    return new PackingResult(
        Shape.of(ranks), objective.value(ranks), layout.cost(ranks), guarantee, List.of());
  }

  @Override
  public String toString() {
    return "Packing of a " + layout + " within " + Text.count(budget) + " numbers";
  }
}
