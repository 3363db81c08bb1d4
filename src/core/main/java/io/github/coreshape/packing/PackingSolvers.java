package io.github.coreshape.packing;

import io.github.coreshape.base.BadInputException;
import io.github.coreshape.shapes.Enumeration;
import io.github.coreshape.shapes.GridSearch;
import io.github.coreshape.shapes.Objective;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The solvers of the Tucker packing problem. All are immutable and deterministic.
 *
 * <pre>{@code
 * PackingProblem problem = PackingProblem.of(new double[][] {{9, 4, 1}, {8, 5, 1}}, 16);
 * PackingSolvers.exact().solve(problem)
 * PackingSolvers.budgetSplits(0.25).solve(problem).splits()
 * }</pre>
 */
public final class PackingSolvers {
  /** The ε of the paper's experiments. */
  public static final double DEFAULT_EPSILON = 0.25;

  /** The names that {@link #named} knows. */
  public static final List<String> NAMES =
      List.of("exact", "ip", "ptas", "grid", "greedy", "bang-for-buck", "brute-force");

  /** A search for ranks, with its name and with what is proven about it. */
  private record Named(String name, Guarantee guarantee, Function<PackingProblem, int[]> search)
      implements PackingSolver {
    @Override
    public PackingResult solve(PackingProblem problem) {
      return PackingResult.of(problem, Shape.of(search.apply(problem)), guarantee);
    }

    @Override
    public String toString() {
      return name;
    }
  }

  private PackingSolvers() {}

  /** Returns the branch and bound that finds the optimum, and of several optima the cheapest. */
  public static PackingSolver exact() {
    return new Named("exact", Guarantee.OPTIMAL, BranchAndBound::solve);
  }

  /** Returns the solver that tries every feasible shape, and so agrees with {@link #exact}. */
  public static PackingSolver bruteForce() {
    return new Named("brute-force", Guarantee.OPTIMAL, PackingSolvers::bestOfAll);
  }

  /** HOSVD-brute-force (Section 6.1), over the shapes that pay for no zero. */
  private static int[] bestOfAll(PackingProblem problem) {
    Objective f = problem.affordable();
    return new Enumeration(
            f.order(), n -> IntStream.rangeClosed(f.least(n), f.top(n)), problem::fits)
        .best(f, problem.space.cheapestFirst(), ranks -> true, "Brute force");
  }

  /** Returns the heuristic that keeps raising the rank which gains most (Section 6.1). */
  public static PackingSolver greedy() {
    return new Named("greedy", Guarantee.NONE, new Greedy(false)::solve);
  }

  /** Returns the heuristic that keeps raising the rank which gains most for its cost. */
  public static PackingSolver bangForBuck() {
    return new Named("bang-for-buck", Guarantee.NONE, new Greedy(true)::solve);
  }

  /**
   * Returns the grid search of Lemma 4.3, which keeps 1/(1 + ε) of the optimum, for 0 &lt; ε ≤ 1.
   */
  public static PackingSolver grid(double epsilon) {
    GridSearch grid = new GridSearch(epsilon);
    return new Named(
        "grid, epsilon " + epsilon,
        Guarantee.of(grid.ratio(), "Lemma 4.3"),
        p -> grid.best(p.objective, p.space::most, p::fits, p.space.cheapestFirst()));
  }

  /**
   * Returns {@code ip}: Algorithm 2 with integer programming and both sweeps. It keeps 1 − 3ε of
   * the optimum, for 0 &lt; ε &lt; 1/3. {@link BudgetSplits#asPrinted} gives the paper's form.
   */
  public static BudgetSplits budgetSplits(double epsilon) {
    if (!(epsilon > 0 && epsilon < 1.0 / 3)) {
      throw new BadInputException(
          "Epsilon %s is out of range for ip and ptas: take a number above 0 and below 1/3.",
          epsilon);
    }
    return new BudgetSplits(epsilon, new IntegerProgram(), true, true);
  }

  /** Returns Algorithm 2 with the scheme of Theorem 4.4 in place of the integer solver. */
  public static BudgetSplits ptas(double epsilon) {
    return budgetSplits(epsilon).using(new GuessAndRound(epsilon));
  }

  /** Returns the solver with one of the {@link #NAMES}. Only ip, ptas and grid use ε. */
  public static PackingSolver named(String name, double epsilon) {
    return switch (name) {
      case "exact" -> exact();
      case "ip" -> budgetSplits(epsilon);
      case "ptas" -> ptas(epsilon);
      case "grid" -> grid(epsilon);
      case "greedy" -> greedy();
      case "bang-for-buck" -> bangForBuck();
      case "brute-force" -> bruteForce();
      default ->
          throw new BadInputException(
              "There is no solver '%s': take one of %s.", name, String.join(", ", NAMES));
    };
  }

  /**
   * Returns the ε at which {@code ip}, {@code ptas} and {@code grid} give RRE(r) ≤ N · RRE(r*) +
   * {@code additiveError}, where RRE is the squared relative error.
   *
   * <p>Lemma 3.7 asks for 1 − additiveError/N of the optimal objective, and Algorithm 2 gives 1 −
   * 3ε (Theorem 4.6), so ε = additiveError / 3N.
   */
  public static double epsilonForRreError(double additiveError, int order) {
    if (!(additiveError > 0 && additiveError < 1) || order < 1) {
      throw new BadInputException(
          "An additive RRE error of %s at order %d is out of range: take an error above 0 and below 1, and an order of 1 or more.",
          additiveError, order);
    }
    return additiveError / (3.0 * order);
  }
}
