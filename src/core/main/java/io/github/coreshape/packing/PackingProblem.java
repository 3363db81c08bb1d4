package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.base.Internals;
import io.github.coreshape.base.Text;
import io.github.coreshape.shapes.Objective;
import io.github.coreshape.shapes.ShapeSpace;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Tucker packing problem (Definition 3.5). Immutable.
 *
 * <pre>
 * maximize    f(r) = Σₙ Σ_{i ≤ Rₙ} aᵢ⁽ⁿ⁾
 * subject to  ∏ Rₙ + Σ Iₙ Rₙ ≤ c
 * </pre>
 *
 * Iₙ is the length of mode n, a⁽ⁿ⁾ its non-increasing sequence (for a tensor, the squared mode-n
 * singular values), Rₙ its rank and c the budget.
 *
 * <pre>{@code
 * PackingProblem problem = PackingProblem.of(new double[][] {{9, 4, 1}, {8, 5, 1}}, 16);
 * PackingSolvers.exact().solve(problem).shape()   // 2x2
 * }</pre>
 */
public final class PackingProblem extends Internals.Holder<ShapeSpace> {
  final ShapeSpace space;
  final Objective objective;
  private final double[][] sequences;
  private final long budget;

  private PackingProblem(ShapeSpace space, double[][] sequences, Objective objective, long budget) {
    space.checkBudget(budget);
    this.space = space;
    this.sequences = sequences;
    this.objective = objective;
    this.budget = budget;
  }

  /** Returns the problem in which each mode is as long as its sequence. */
  public static PackingProblem of(double[][] sequences, long budget) {
    return of(Arrays.stream(sequences).mapToLong(a -> a.length).toArray(), sequences, budget);
  }

  /** Returns a problem. A sequence may be shorter than its mode: the rest counts as 0. */
  public static PackingProblem of(long[] dims, double[][] sequences, long budget) {
    return of(dims, sequences, budget, RankLimits.none());
  }

  /** Returns a problem with limits on single ranks, which every solver honours. */
  public static PackingProblem of(
      long[] dims, double[][] sequences, long budget, RankLimits limits) {
    if (dims.length != sequences.length) {
      throw new BadInputException(
          "There are %d sequences for %d modes: give one for each mode.",
          sequences.length, dims.length);
    }
    for (int mode = 0; mode < dims.length; mode++) {
      if (dims[mode] < Math.max(1, sequences[mode].length)) {
        throw new BadInputException(
            "Mode %d has %d values but length %d: give a length of 1 or more, and at most one value for each index.",
            mode, sequences[mode].length, dims[mode]);
      }
    }
    return of(new ShapeSpace(dims, limits), sequences, budget);
  }

  /** Returns a problem over the shapes of a fit. */
  public static PackingProblem of(ShapeSpace space, double[][] sequences, long budget) {
    double[][] values = Objective.checked(sequences, "mode");
    return new PackingProblem(
        space, values, new Objective(values, space.smallest(), space::most), budget);
  }

  /** Returns the same sequences and limits under another budget. */
  public PackingProblem withBudget(long newBudget) {
    return new PackingProblem(space, sequences, objective, newBudget);
  }

  /** Returns the mode lengths Iₙ. */
  public long[] dims() {
    return space.dims();
  }

  @Override
  protected ShapeSpace inside() {
    return space;
  }

  /** Returns N, the number of modes. */
  public int order() {
    return space.order();
  }

  /** Returns c, the most numbers that may be stored. */
  public long budget() {
    return budget;
  }

  /** Returns a copy of one mode's sequence, as it was given. */
  public double[] sequence(int mode) {
    objective.checkMode(mode);
    return sequences[mode].clone();
  }

  /** Returns f(r), the sum of the values that a shape keeps. */
  public double objective(Shape shape) {
    space.checkShape(shape.toArray());
    return objective.value(shape.toArray());
  }

  /** Returns the numbers that a shape stores, or {@link Long#MAX_VALUE} if that is less. */
  public long cost(Shape shape) {
    space.checkShape(shape.toArray());
    return space.cost(shape.toArray());
  }

  /** Tells whether a shape has one allowed rank for each mode and fits the budget. */
  public boolean isFeasible(Shape shape) {
    return shape.order() == order()
        && IntStream.range(0, order())
            .allMatch(n -> space.least(n) <= shape.rank(n) && shape.rank(n) <= space.most(n))
        && fits(shape.toArray());
  }

  boolean fits(int[] ranks) {
    return space.fits(ranks, budget);
  }

  /** Returns the objective over the ranks that fit when all other ranks are at their least. */
  Objective affordable() {
    int[] smallest = space.smallest();
    return new Objective(sequences, smallest, mode -> space.largest(mode, smallest, budget));
  }

  @Override
  public String toString() {
    return "Tucker packing of " + Text.dims(dims()) + " with budget " + Text.count(budget);
  }
}
